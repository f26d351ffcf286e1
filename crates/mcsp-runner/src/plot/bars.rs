//! Shares of a whole, as one horizontal bar per row of a table.

use plotters::style::RGBColor;
use plotters::style::text_anchor::HPos;

use super::colour::{self, SEQUENTIAL, SERIES};
use super::font::Font;
use super::frame::{self, LABEL_GAP};
use super::legend::{self, Symbol};
use super::page::{MARGIN, Page};
use super::ruler::Ruler;
use super::shape::{Area, Shape};
use super::{Picture, PlotError, Scale};

const FIELD_WIDTH: f64 = 440.0;
const WIDEST_LABEL: f64 = 340.0;
const ROW_HEIGHT: f64 = 22.0;
const BAR_HEIGHT: f64 = 18.0;
/// Keeps the bitmap within some tens of megabytes.
const MOST_BARS: usize = 200;

#[derive(Clone, Debug)]
pub(crate) struct StackedBars {
    pub title: String,
    pub note: String,
    pub legend_title: String,
    pub segments: Vec<String>,
    pub bars: Vec<Bar>,
}

#[derive(Clone, Debug)]
pub(crate) struct Bar {
    pub label: String,
    /// One per segment, adding up to at most 100.
    pub percents: Vec<f64>,
}

impl StackedBars {
    pub(crate) fn draw(&self) -> Result<Picture, PlotError> {
        let (bars, left_out) = self.bars.split_at(self.bars.len().min(MOST_BARS));
        let font = Font::LABEL;
        let labels: Vec<_> = bars
            .iter()
            .map(|bar| font.fit(&bar.label, WIDEST_LABEL))
            .collect();
        let left = (MARGIN + font.widest(&labels) + LABEL_GAP).round();
        let mut page = Page::new(left + FIELD_WIDTH + 2.0 * MARGIN, &self.title, &self.note);
        let height = ROW_HEIGHT * bars.len() as f64 + 2.0;
        let field = Area::new((left, page.cursor), FIELD_WIDTH, height);
        let colours = self.colours();
        for (row, (bar, label)) in bars.iter().zip(labels).enumerate() {
            let area = Area::new(
                (left, field.top + row as f64 * ROW_HEIGHT),
                FIELD_WIDTH,
                BAR_HEIGHT,
            );
            page.add(Shape::text(
                label,
                font,
                (left - LABEL_GAP, area.centre().1),
                HPos::Right,
            ));
            bar.draw(&mut page, area, &colours);
        }
        page.add(Shape::rule(
            (left, field.bottom),
            (field.right, field.bottom),
            colour::INK,
        ));
        let ticks = Ruler::spanning(Scale::Linear, [0.0, 100.0]).ticks(5);
        frame::axis_below(&mut page, field, ticks, "Share of pairs (%)");
        page.cursor += 8.0;
        page.caption(&self.legend_title, font, (MARGIN, page.width - MARGIN), 2);
        page.cursor -= 4.0;
        let entries = self
            .segments
            .iter()
            .map(String::as_str)
            .zip(colours.into_iter().map(Symbol::Patch));
        legend::draw(&mut page, &entries.collect::<Vec<_>>());
        page.footnote_count("Further rows, not drawn", left_out.len());
        page.finish()
    }

    /// More segments than the palette has colours can only be shown as a sequence.
    fn colours(&self) -> Vec<RGBColor> {
        let count = self.segments.len();
        if let Some(colours) = SERIES.get(..count) {
            return colours.to_vec();
        }
        let share = |index| 1.0 - index as f64 / count as f64;
        (0..count)
            .map(|index| colour::along(SEQUENTIAL, share(index)))
            .collect()
    }
}

impl Bar {
    fn draw(&self, page: &mut Page, area: Area, colours: &[RGBColor]) {
        let mut left = area.left;
        for (&percent, &colour) in self.percents.iter().zip(colours) {
            if percent > 0.0 {
                let right = (left + area.width() * percent / 100.0).min(area.right);
                let segment = Area {
                    left,
                    right,
                    ..area
                };
                page.add(Shape::Rectangle(segment, colour));
                let (text, font) = (
                    format!("{percent:.1}"),
                    Font::new(12.0, colour::ink_on(colour)),
                );
                if font.width(&text) + 5.0 <= segment.width() {
                    page.add(Shape::text(text, font, segment.centre(), HPos::Center));
                }
                left = right;
            }
        }
    }
}
