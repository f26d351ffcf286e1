//! A figure as SVG.

use std::fmt::Write as _;

use plotters::prelude::SVGBackend;
use plotters::style::RGBColor;

use super::{ZOOM, draw, zoomed, zoomed_size};
use crate::plot::PlotError;
use crate::plot::shape::{Point, Shape, Strokes};

pub(in crate::plot) fn svg(
    shapes: &[Shape],
    size: Point,
    title: &str,
) -> Result<String, PlotError> {
    let ((width, height), (right, bottom)) = (size, zoomed_size(size));
    let title = title
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;");
    let mut svg = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
         viewBox=\"0 0 {right} {bottom}\" role=\"img\" stroke-linecap=\"round\">\n\
         <title>{title}</title>\n<rect width=\"{right}\" height=\"{bottom}\" fill=\"#FFFFFF\"/>\n"
    );
    for shape in shapes {
        match shape {
            Shape::Strokes(strokes) => write_path(&mut svg, strokes),
            other => write_element(&mut svg, other)?,
        }
    }
    svg.push_str("</svg>\n");
    Ok(svg)
}

/// Has plotters draw a document of one shape, and keeps what is between its outer tags.
fn write_element(svg: &mut String, shape: &Shape) -> Result<(), PlotError> {
    let mut document = String::new();
    draw(&mut SVGBackend::with_string(&mut document, (0, 0)), shape)?;
    svg.extend(
        document
            .lines()
            .skip(1)
            .take_while(|&line| line != "</svg>"),
    );
    svg.push('\n');
    Ok(())
}

/// One path for all the strokes, in relative steps because they are short.
fn write_path(svg: &mut String, strokes: &Strokes) {
    if strokes.ends.is_empty() {
        return;
    }
    let (RGBColor(red, green, blue), width) = (strokes.colour, strokes.width * ZOOM);
    let _ = write!(
        svg,
        r##"<path fill="none" stroke="#{red:02X}{green:02X}{blue:02X}" stroke-width="{width}" d=""##
    );
    let mut pen = (0, 0);
    for [from, to] in strokes.ends.iter().map(|ends| ends.map(zoomed)) {
        let _ = write!(svg, "m{} {}", from.0 - pen.0, from.1 - pen.1);
        let _ = match (to.0 - from.0, to.1 - from.1) {
            (across, 0) => write!(svg, "h{across}"),
            (across, down) => write!(svg, "l{across} {down}"),
        };
        pen = to;
    }
    svg.push_str("\"/>\n");
}
