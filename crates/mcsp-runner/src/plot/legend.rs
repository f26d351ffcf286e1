//! The legend, which stands below the data and so hides none of it.

use std::f64::consts::TAU;

use plotters::style::RGBColor;
use plotters::style::text_anchor::HPos;

use super::colour::PAPER;
use super::font::Font;
use super::page::{MARGIN, Page};
use super::shape::{Area, Point, Shape};

const SYMBOL_WIDTH: f64 = 26.0;
const GAP: f64 = 16.0;

/// What stands for a series.
#[derive(Clone, Copy)]
pub(super) enum Symbol {
    Dot(RGBColor),
    Patch(RGBColor),
    Line(Marker),
}

/// A coloured mark whose outline also tells series apart in a grey print.
#[derive(Clone, Copy)]
pub(super) struct Marker {
    pub colour: RGBColor,
    pub outline: usize,
}

impl Marker {
    pub const LINE_WIDTH: f64 = 2.0;

    /// The corners, the turn of the first one from straight up, the radius, and the radius of
    /// the hole. No corners make a circle.
    const OUTLINES: [(u8, f64, f64, f64); 5] = [
        (0, 0.0, 4.75, 3.0),
        (4, 0.125, 6.0, 3.6),
        (3, 0.0, 7.0, 3.6),
        (4, 0.0, 6.2, 3.8),
        (3, 0.5, 7.0, 3.6),
    ];

    pub fn draw(self, page: &mut Page, (x, y): Point, hollow: bool) {
        let (corners, turn, radius, hole) = Self::OUTLINES[self.outline % Self::OUTLINES.len()];
        let layers = [Some((radius, self.colour)), hollow.then_some((hole, PAPER))];
        for (radius, colour) in layers.into_iter().flatten() {
            let corner = |index| {
                let (sin, cos) = libm::sincos(TAU * (turn + f64::from(index) / f64::from(corners)));
                (x + radius * sin, y - radius * cos)
            };
            page.add(match corners {
                0 => Shape::dots([(x, y)], 2.0 * radius, colour),
                _ => Shape::Polygon {
                    corners: (0..corners).map(corner).collect(),
                    colour,
                    opacity: 1.0,
                },
            });
        }
    }
}

/// Lays the entries out at the cursor, in as few rows as fit.
pub(super) fn draw(page: &mut Page, entries: &[(&str, Symbol)]) {
    if entries.is_empty() {
        return;
    }
    let (font, room) = (Font::LABEL, page.width - 2.0 * MARGIN);
    let fit = |&(name, _): &(&str, Symbol)| font.fit(name, room - SYMBOL_WIDTH);
    let names: Vec<_> = entries.iter().map(fit).collect();
    let column_widths = |columns: usize| -> Vec<f64> {
        let width = |column| font.widest(names.iter().skip(column).step_by(columns));
        (0..columns)
            .map(|column| SYMBOL_WIDTH + width(column) + GAP)
            .collect()
    };
    let total = |widths: &[f64]| widths.iter().sum::<f64>() - GAP;
    let widths = (1..=entries.len())
        .map(|rows| column_widths(entries.len().div_ceil(rows)))
        .find(|widths| total(widths) <= room)
        .unwrap_or_else(|| column_widths(1));
    page.cursor += 6.0;
    for (entries, names) in entries.chunks(widths.len()).zip(names.chunks(widths.len())) {
        let mut x = (page.width - total(&widths)) / 2.0;
        let y = page.cursor + 10.0;
        for ((&(_, symbol), name), width) in entries.iter().zip(names).zip(&widths) {
            symbol.draw(page, (x + SYMBOL_WIDTH - 5.0, y));
            page.add(Shape::text(name, font, (x + SYMBOL_WIDTH, y), HPos::Left));
            x += width;
        }
        page.cursor += 20.0;
    }
}

impl Symbol {
    /// Draws the symbol so that it ends at the point.
    fn draw(self, page: &mut Page, (right, y): Point) {
        match self {
            Self::Dot(colour) => page.add(Shape::dots([(right - 5.0, y)], 10.0, colour)),
            Self::Patch(colour) => {
                page.add(Shape::Rectangle(
                    Area::around((right - 7.0, y), 14.0, 14.0),
                    colour,
                ));
            }
            Self::Line(marker) => {
                let ends = [(right - 20.0, y), (right, y)];
                page.add(Shape::line(&ends, Marker::LINE_WIDTH, marker.colour));
                marker.draw(page, (right - 10.0, y), false);
            }
        }
    }
}
