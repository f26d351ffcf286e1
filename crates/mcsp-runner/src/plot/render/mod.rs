//! Shapes drawn through plotters' SVG and bitmap backends.

mod bitmap;
mod lettering;
mod vector;

use plotters::prelude::DrawingBackend;
use plotters::style::Color as _;

use super::PlotError;
use super::shape::{Point, Shape, nearest};
pub(super) use bitmap::png;
use lettering::Lettering;
pub(super) use vector::svg;

/// The backends take whole numbers, so they get half pixels. This also gives a PNG over 300 dots
/// per inch in a column of a paper.
const ZOOM: f64 = 2.0;

fn zoomed((x, y): Point) -> (i32, i32) {
    (nearest(x * ZOOM), nearest(y * ZOOM))
}

fn zoomed_size(size: Point) -> (u32, u32) {
    let (width, height) = zoomed(size);
    (width.unsigned_abs(), height.unsigned_abs())
}

/// Draws any shape but strokes, which each renderer draws in its own way: plotters has no round
/// ends or smooth wide lines, and takes 90 bytes of SVG for a dot.
fn draw(backend: &mut impl DrawingBackend, shape: &Shape) -> Result<(), PlotError> {
    match shape {
        Shape::Strokes(_) => Ok(()),
        Shape::Rectangle(area, colour) => {
            let corners = [(area.left, area.top), (area.right, area.bottom)].map(zoomed);
            backend.draw_rect(corners[0], corners[1], colour, true)
        }
        Shape::Polygon {
            corners,
            colour,
            opacity,
        } => backend.fill_polygon(corners.iter().copied().map(zoomed), &colour.mix(*opacity)),
        Shape::Text(text) => backend.draw_text(&text.words, &Lettering::of(text), zoomed(text.at)),
    }
    .map_err(failed)
}

fn failed(error: impl std::error::Error) -> PlotError {
    PlotError::Drawing(error.to_string())
}
