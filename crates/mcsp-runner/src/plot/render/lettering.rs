//! The embedded font as a plotters text style.
//!
//! Plotters' own glyph drawing ignores side bearings, which spaces letters unevenly, and sizes
//! text differently in a PNG and an SVG.

use std::convert::Infallible;

use ab_glyph::ScaleFont as _;
use plotters::style::Color as _;
use plotters_backend::text_anchor::{Pos, VPos};
use plotters_backend::{BackendColor, BackendCoord, BackendTextStyle, FontFamily, FontTransform};

use super::ZOOM;
use crate::plot::font::Font;
use crate::plot::shape::{Text, nearest};

/// The SVG backend divides a size by this.
const SVG_SIZE_DIVISOR: f64 = 1.24;
/// The middle of a line lies this many ems above its baseline: half of a small letter's height,
/// which is how the SVG backend centres text.
const MIDDLE: f64 = 0.273;
/// Few shades of an edge keep a PNG small.
const SHADES: f64 = 5.0;

pub(super) struct Lettering<'a> {
    text: &'a Text,
    font: Font,
}

impl<'a> Lettering<'a> {
    pub fn of(text: &'a Text) -> Self {
        let font = Font::new(text.font.size * ZOOM, text.font.colour);
        Self { text, font }
    }
}

impl BackendTextStyle for Lettering<'_> {
    type FontError = Infallible;

    fn color(&self) -> BackendColor {
        self.font.colour.to_backend_color()
    }

    fn size(&self) -> f64 {
        self.font.size * SVG_SIZE_DIVISOR
    }

    fn transform(&self) -> FontTransform {
        if self.text.turned {
            FontTransform::Rotate270
        } else {
            FontTransform::None
        }
    }

    fn anchor(&self) -> Pos {
        Pos::new(self.text.anchor, VPos::Center)
    }

    /// Verdana has nearly the same widths, and other fallbacks are narrower.
    fn family(&self) -> FontFamily<'_> {
        FontFamily::Name("DejaVu Sans,Verdana,sans-serif")
    }

    fn layout_box(&self, text: &str) -> Result<(BackendCoord, BackendCoord), Infallible> {
        Ok(((0, 0), (nearest(self.font.width(text)), 0)))
    }

    fn draw<E, Draw: FnMut(i32, i32, BackendColor) -> Result<(), E>>(
        &self,
        text: &str,
        (left, middle): BackendCoord,
        mut draw: Draw,
    ) -> Result<Result<(), E>, Infallible> {
        let (face, baseline) = (self.font.face(), middle + nearest(MIDDLE * self.font.size));
        let mut pixels = Vec::new();
        for mut glyph in self.font.lay_out(text).0 {
            // On whole pixels a letter looks the same everywhere, which compresses well.
            glyph.position.x = glyph.position.x.round();
            let Some(outline) = face.outline_glyph(glyph) else {
                continue;
            };
            let corner = outline.px_bounds().min;
            let (left, top) = (
                left + nearest(corner.x.into()),
                baseline + nearest(corner.y.into()),
            );
            outline.draw(|x, y, coverage| {
                let alpha = (f64::from(coverage).min(1.0) * SHADES).round() / SHADES;
                if alpha > 0.0 {
                    pixels.push((left + x.cast_signed(), top + y.cast_signed(), alpha));
                }
            });
        }
        let paint = |(x, y, alpha)| {
            draw(
                x,
                y,
                BackendColor {
                    alpha,
                    ..self.color()
                },
            )
        };
        Ok(pixels.into_iter().try_for_each(paint))
    }
}
