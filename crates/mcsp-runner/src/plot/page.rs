//! A figure laid out from top to bottom: title, note, content, legend, footnotes.

use plotters::style::text_anchor::HPos;

use super::font::{Font, printable};
use super::shape::Shape;
use super::{Picture, PlotError, render};

pub(super) const MARGIN: f64 = 14.0;

pub(super) struct Page {
    pub width: f64,
    /// Where the next part starts.
    pub cursor: f64,
    title: String,
    shapes: Vec<Shape>,
    footnotes: Vec<String>,
}

impl Page {
    pub fn new(width: f64, title: &str, note: &str) -> Self {
        let mut page = Self {
            width: width.ceil(),
            cursor: MARGIN,
            title: printable(title),
            shapes: Vec::new(),
            footnotes: Vec::new(),
        };
        page.paragraph(title, Font::TITLE, 3);
        page.cursor += 2.0;
        page.paragraph(note, Font::NOTE, 5);
        page.cursor += 12.0;
        page
    }

    pub fn add(&mut self, shape: Shape) {
        self.shapes.push(shape);
    }

    /// Says at the foot of the page what the picture cannot show.
    pub fn footnote(&mut self, text: impl Into<String>) {
        self.footnotes.push(text.into());
    }

    /// A footnote such as "Nodes without coordinates: 3.", unless the count is 0.
    pub fn footnote_count(&mut self, what: &str, count: usize) {
        if count > 0 {
            self.footnote(format!("{what}: {count}."));
        }
    }

    /// Writes `text` at the cursor, centred between `left` and `right`.
    pub fn caption(&mut self, text: &str, font: Font, (left, right): (f64, f64), lines: usize) {
        for line in font.wrap(text, right - left, lines) {
            let at = (left.midpoint(right), self.cursor + font.line_height() / 2.0);
            self.add(Shape::text(line, font, at, HPos::Center));
            self.cursor += font.line_height();
        }
    }

    /// Writes lines that read upwards, side by side from `left`, centred on the height `middle`.
    pub fn turned_caption(&mut self, lines: Vec<String>, left: f64, middle: f64) {
        for (index, line) in lines.into_iter().enumerate() {
            let x = left + (index as f64 + 0.5) * Font::AXIS.line_height();
            self.add(Shape::turned_text(line, Font::AXIS, (x, middle)));
        }
    }

    fn paragraph(&mut self, text: &str, font: Font, lines: usize) {
        self.caption(text, font, (MARGIN, self.width - MARGIN), lines);
    }

    pub fn finish(mut self) -> Result<Picture, PlotError> {
        if !self.footnotes.is_empty() {
            self.cursor += 8.0;
        }
        for footnote in std::mem::take(&mut self.footnotes) {
            self.paragraph(&footnote, Font::NOTE, 2);
        }
        let size = (self.width, (self.cursor + MARGIN).ceil());
        Ok(Picture {
            svg: render::svg(&self.shapes, size, &self.title)?,
            png: render::png(&self.shapes, size)?,
        })
    }
}

/// The width that [`Page::turned_caption`] takes, with the gap beside it.
pub(super) fn turned_width(lines: &[String]) -> f64 {
    lines.len() as f64 * Font::AXIS.line_height() + 8.0
}
