//! What figures are made of. Lengths are in CSS pixels, and y grows downwards.

use plotters::style::RGBColor;
use plotters::style::text_anchor::HPos;

use super::font::Font;

pub(super) type Point = (f64, f64);

#[derive(Clone, Copy, Debug)]
pub(super) struct Area {
    pub left: f64,
    pub top: f64,
    pub right: f64,
    pub bottom: f64,
}

impl Area {
    pub fn new((left, top): Point, width: f64, height: f64) -> Self {
        Self {
            left,
            top,
            right: left + width,
            bottom: top + height,
        }
    }

    pub fn around((x, y): Point, width: f64, height: f64) -> Self {
        Self::new((x - width / 2.0, y - height / 2.0), width, height)
    }

    pub fn width(self) -> f64 {
        self.right - self.left
    }

    pub fn height(self) -> f64 {
        self.bottom - self.top
    }

    pub fn centre(self) -> Point {
        (
            self.left.midpoint(self.right),
            self.top.midpoint(self.bottom),
        )
    }

    pub fn overlaps(self, other: Self) -> bool {
        self.left < other.right
            && other.left < self.right
            && self.top < other.bottom
            && other.top < self.bottom
    }
}

pub(super) enum Shape {
    Rectangle(Area, RGBColor),
    Polygon {
        corners: Vec<Point>,
        colour: RGBColor,
        opacity: f64,
    },
    Strokes(Strokes),
    Text(Text),
}

/// Straight strokes with round ends. One of no length is a dot.
pub(super) struct Strokes {
    pub ends: Vec<[Point; 2]>,
    pub width: f64,
    pub colour: RGBColor,
}

/// One line of text.
pub(super) struct Text {
    pub words: String,
    pub font: Font,
    /// A point halfway up the line.
    pub at: Point,
    /// Which end of the line is at that point.
    pub anchor: HPos,
    /// Whether it reads upwards.
    pub turned: bool,
}

impl Shape {
    pub fn dots(centres: impl IntoIterator<Item = Point>, width: f64, colour: RGBColor) -> Self {
        let ends = centres.into_iter().map(|centre| [centre; 2]).collect();
        Self::Strokes(Strokes {
            ends,
            width,
            colour,
        })
    }

    pub fn line(through: &[Point], width: f64, colour: RGBColor) -> Self {
        let ends = through.windows(2).map(|pair| [pair[0], pair[1]]).collect();
        Self::Strokes(Strokes {
            ends,
            width,
            colour,
        })
    }

    /// A horizontal or vertical line one pixel wide, which stays sharp in a PNG.
    pub fn rule(from: Point, to: Point, colour: RGBColor) -> Self {
        let corner = (from.0.min(to.0) - 0.5, from.1.min(to.1) - 0.5);
        let (width, height) = ((from.0 - to.0).abs(), (from.1 - to.1).abs());
        Self::Rectangle(Area::new(corner, width + 1.0, height + 1.0), colour)
    }

    pub fn text(words: impl Into<String>, font: Font, at: Point, anchor: HPos) -> Self {
        Self::Text(Text {
            words: words.into(),
            font,
            at,
            anchor,
            turned: false,
        })
    }

    /// Centred text that reads upwards.
    pub fn turned_text(words: String, font: Font, at: Point) -> Self {
        Self::Text(Text {
            words,
            font,
            at,
            anchor: HPos::Center,
            turned: true,
        })
    }
}

/// The nearest whole number, held within the range of the result.
#[allow(clippy::cast_possible_truncation)]
pub(super) fn nearest(number: f64) -> i32 {
    number.round() as i32
}
