//! A figure as PNG.

use std::cmp::Reverse;
use std::collections::HashMap;

use plotters::prelude::{BitMapBackend, DrawingBackend};
use plotters::style::Color as _;

use super::{ZOOM, draw, failed, zoomed, zoomed_size};
use crate::plot::PlotError;
use crate::plot::shape::{Point, Shape, Strokes, nearest};

/// Few shades of an edge keep a PNG small.
const SHADES: f64 = 4.0;
const PIXELS_PER_METRE: u32 = 11_811;

type Pixel = [u8; 3];

pub(in crate::plot) fn png(shapes: &[Shape], size: Point) -> Result<Vec<u8>, PlotError> {
    let (width, height) = zoomed_size(size);
    let mut pixels = vec![[u8::MAX; 3]; width as usize * height as usize];
    let mut backend = BitMapBackend::with_buffer(pixels.as_flattened_mut(), (width, height));
    for shape in shapes {
        match shape {
            Shape::Strokes(strokes) => draw_strokes(&mut backend, strokes)?,
            other => draw(&mut backend, other)?,
        }
    }
    drop(backend);

    let (palette, indices) = index_colours(&pixels);
    let mut png = Vec::new();
    let mut encoder = png::Encoder::new(&mut png, width, height);
    encoder.set_color(png::ColorType::Indexed);
    encoder.set_palette(palette.as_flattened());
    encoder.set_filter(png::Filter::NoFilter);
    encoder.set_pixel_dims(Some(png::PixelDimensions {
        xppu: PIXELS_PER_METRE,
        yppu: PIXELS_PER_METRE,
        unit: png::Unit::Meter,
    }));
    let mut writer = encoder.write_header()?;
    writer.write_image_data(&indices)?;
    writer.finish()?;
    Ok(png)
}

/// Paints each pixel by how far it lies from the middle of the stroke.
fn draw_strokes(backend: &mut BitMapBackend, strokes: &Strokes) -> Result<(), PlotError> {
    let reach = strokes.width * ZOOM / 2.0 + 0.5;
    for ends in &strokes.ends {
        let [from, to] = ends.map(zoomed).map(|(x, y)| (f64::from(x), f64::from(y)));
        let (across, down) = (to.0 - from.0, to.1 - from.1);
        let squared_length = across * across + down * down;
        // Smooth edges would double the size of a scatter plot, and small dots do not need them.
        let shades = if squared_length == 0.0 && reach < 5.0 {
            1.0
        } else {
            SHADES
        };
        let span = |a: f64, b: f64| nearest(a.min(b) - reach)..nearest(a.max(b) + reach);
        for row in span(from.1, to.1) {
            let y = f64::from(row) + 0.5 - from.1;
            let x_at = |y: f64| from.0 + across * (y / down).clamp(0.0, 1.0);
            let columns = if down == 0.0 {
                span(from.0, to.0)
            } else {
                span(x_at(y - reach), x_at(y + reach))
            };
            for column in columns {
                let x = f64::from(column) + 0.5 - from.0;
                let along = ((x * across + y * down) / squared_length.max(1.0)).clamp(0.0, 1.0);
                let distance = ((x - along * across).powi(2) + (y - along * down).powi(2)).sqrt();
                let alpha = ((reach - distance).min(1.0) * shades).round() / shades;
                if alpha > 0.0 {
                    let colour = strokes.colour.mix(alpha).to_backend_color();
                    backend.draw_pixel((column, row), colour).map_err(failed)?;
                }
            }
        }
    }
    Ok(())
}

/// The 256 commonest colours, and for each pixel the index of the nearest. The colours lost are
/// blends along edges.
fn index_colours(pixels: &[Pixel]) -> (Vec<Pixel>, Vec<u8>) {
    let runs: Vec<_> = pixels
        .chunk_by(Pixel::eq)
        .map(|run| (run[0], run.len()))
        .collect();
    let mut counts = HashMap::<Pixel, usize>::new();
    for &(colour, length) in &runs {
        *counts.entry(colour).or_default() += length;
    }
    let mut palette: Vec<_> = counts.keys().copied().collect();
    palette.sort_unstable_by_key(|colour| (Reverse(counts[colour]), *colour));
    palette.truncate(256);
    let closest = |colour: Pixel| {
        let distance = |entry: &Pixel| -> u32 {
            (0..3)
                .map(|channel| u32::from(entry[channel].abs_diff(colour[channel])).pow(2))
                .sum()
        };
        let found = (0..=u8::MAX)
            .zip(&palette)
            .min_by_key(|(_, entry)| distance(entry));
        found.map_or(0, |(index, _)| index)
    };
    let index: HashMap<_, _> = counts
        .keys()
        .map(|&colour| (colour, closest(colour)))
        .collect();
    let mut indices = Vec::with_capacity(pixels.len());
    for (colour, length) in runs {
        indices.resize(indices.len() + length, index[&colour]);
    }
    (palette, indices)
}
