//! A measure over two parameters, as coloured cells.

use plotters::style::RGBColor;
use plotters::style::text_anchor::HPos;

use super::colour::{self, DIVERGING, GREY, SEQUENTIAL};
use super::font::Font;
use super::frame::{self, LABEL_GAP, Side};
use super::page::{MARGIN, Page, turned_width};
use super::ruler::Ruler;
use super::shape::{Area, Shape, nearest};
use super::{Picture, PlotError, Scale};

/// The least and the most that the field of cells measures each way.
const FIELD_WIDTH: (f64, f64) = (380.0, 1400.0);
const FIELD_HEIGHT: (f64, f64) = (240.0, 1400.0);
const CELL_HEIGHT: f64 = 44.0;
const CELL_FONT_SIZE: f64 = 13.0;
const WIDEST_LABEL: f64 = 200.0;
const BAR_WIDTH: f64 = 16.0;
const BAR_STEPS: u32 = 48;

#[derive(Clone, Debug)]
pub(crate) struct HeatMap {
    pub title: String,
    pub note: String,
    pub x_title: String,
    pub y_title: String,
    pub value_title: String,
    pub columns: Vec<String>,
    /// From the top down.
    pub rows: Vec<String>,
    /// By row, then by column.
    pub cells: Vec<Vec<Option<Cell>>>,
    pub colours: Colours,
}

#[derive(Clone, Debug)]
pub(crate) struct Cell {
    /// A cell whose value is not finite is grey.
    pub value: f64,
    /// One or two lines.
    pub text: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Colours {
    Sequential,
    LogSequential,
    /// Blue below 1 and orange above, equally strong for a ratio and its inverse.
    Ratio,
}

impl HeatMap {
    pub(crate) fn draw(&self) -> Result<Picture, PlotError> {
        let (width, height) = self.field_size();
        let (ruler, ramp) = self.colour_scale();
        let bar_height = height.min(360.0);
        let ticks = ruler.ticks(8);
        let y_title = Font::AXIS.wrap(&self.y_title, height, 2);
        let value_title = Font::AXIS.wrap(&self.value_title, bar_height, 3);
        let row_labels = Font::LABEL.widest(&self.rows).min(WIDEST_LABEL);
        let left = (MARGIN + turned_width(&y_title) + row_labels + LABEL_GAP).round();
        let bar_left = left + width + 18.0;
        let bar_labels_end = bar_left + BAR_WIDTH + LABEL_GAP + frame::widest_label(&ticks);
        let page_width = bar_labels_end + turned_width(&value_title) + MARGIN;

        let mut page = Page::new(page_width, &self.title, &self.note);
        let field = Area::new((left, page.cursor + 4.0), width, height);
        self.draw_cells(&mut page, field, |value| {
            if value.is_finite() {
                colour::along(ramp, ruler.share(value))
            } else {
                GREY
            }
        });
        frame::outline(&mut page, field);
        page.turned_caption(y_title, MARGIN, field.centre().1);
        self.draw_labels(&mut page, field);
        let bar = Area::new((bar_left, field.top), BAR_WIDTH, bar_height);
        draw_colour_bar(&mut page, bar, ramp);
        frame::ticks_beside(&mut page, bar, ticks, Side::Right);
        page.turned_caption(value_title, bar_labels_end + 8.0, bar.centre().1);
        page.finish()
    }

    fn filled(&self) -> impl Iterator<Item = &Cell> {
        self.cells.iter().flatten().flatten()
    }

    fn field_size(&self) -> (f64, f64) {
        let lines = self.filled().flat_map(|cell| cell.text.lines());
        let text = Font::new(CELL_FONT_SIZE, GREY).widest(lines);
        let cell_width = text
            .max(Font::LABEL.widest(&self.columns))
            .clamp(30.0, WIDEST_LABEL)
            + 14.0;
        (
            (cell_width * self.columns.len() as f64)
                .clamp(FIELD_WIDTH.0, FIELD_WIDTH.1)
                .round(),
            (CELL_HEIGHT * self.rows.len() as f64).clamp(FIELD_HEIGHT.0, FIELD_HEIGHT.1),
        )
    }

    fn cell_size(&self, field: Area) -> (f64, f64) {
        (
            field.width() / self.columns.len().max(1) as f64,
            field.height() / self.rows.len().max(1) as f64,
        )
    }

    fn colour_scale(&self) -> (Ruler, [RGBColor; 5]) {
        let values = self.filled().map(|cell| cell.value);
        match self.colours {
            Colours::Sequential => (Ruler::spanning(Scale::Linear, values), SEQUENTIAL),
            Colours::LogSequential => (Ruler::spanning(Scale::Log, values), SEQUENTIAL),
            Colours::Ratio => {
                // Reaching at least 2 keeps ratios near 1 pale.
                let mirrored = values.chain([2.0]).flat_map(|ratio| [ratio, 1.0 / ratio]);
                (Ruler::spanning(Scale::Log, mirrored), DIVERGING)
            }
        }
    }

    fn draw_cells(&self, page: &mut Page, field: Area, colour_of: impl Fn(f64) -> RGBColor) {
        let (width, height) = self.cell_size(field);
        let has_room = width >= 40.0 && height >= 36.0;
        if !has_room {
            page.footnote("The cells are too small for their text.");
        }
        for (row, cells) in self.cells.iter().take(self.rows.len()).enumerate() {
            for (column, cell) in cells.iter().take(self.columns.len()).enumerate() {
                let corner = (
                    field.left + column as f64 * width,
                    field.top + row as f64 * height,
                );
                let (x, y) = Area::new(corner, width, height).centre();
                let fill = cell
                    .as_ref()
                    .map_or(colour::PAPER, |cell| colour_of(cell.value));
                let seam = f64::from(has_room);
                page.add(Shape::Rectangle(
                    Area::around((x, y), width - seam, height - seam),
                    fill,
                ));
                let text = cell.as_ref().map_or("–", |cell| &cell.text);
                let lines: Vec<_> = text.splitn(2, '\n').filter(|_| has_room).collect();
                let font = Font::new(CELL_FONT_SIZE, colour::ink_on(fill));
                for (index, line) in lines.iter().enumerate() {
                    let offset =
                        (index as f64 + 0.5 - lines.len() as f64 / 2.0) * font.line_height();
                    page.add(Shape::text(
                        font.fit(line, width - 6.0),
                        font,
                        (x, y + offset),
                        HPos::Center,
                    ));
                }
            }
        }
    }

    /// Labels rows and columns, or every few of them if they are too close.
    fn draw_labels(&self, page: &mut Page, field: Area) {
        let (font, (width, height)) = (Font::LABEL, self.cell_size(field));
        let stride =
            |needed: f64, room: f64| nearest((needed / room).ceil()).max(1).unsigned_abs() as usize;
        let row_stride = stride(font.line_height(), height);
        for (row, label) in self.rows.iter().enumerate().step_by(row_stride) {
            let at = (
                field.left - LABEL_GAP,
                field.top + (row as f64 + 0.5) * height,
            );
            page.add(Shape::text(
                font.fit(label, WIDEST_LABEL),
                font,
                at,
                HPos::Right,
            ));
        }
        let column_stride = stride(font.widest(&self.columns).min(50.0) + 6.0, width);
        for (column, label) in self.columns.iter().enumerate().step_by(column_stride) {
            let label = font.fit(label, width * column_stride as f64 - 6.0);
            let at = (
                field.left + (column as f64 + 0.5) * width,
                field.bottom + 14.0,
            );
            page.add(Shape::text(label, font, at, HPos::Center));
        }
        page.cursor = field.bottom + 28.0;
        page.caption(&self.x_title, Font::AXIS, (field.left, field.right), 2);
    }
}

fn draw_colour_bar(page: &mut Page, bar: Area, ramp: [RGBColor; 5]) {
    // Each step covers the top of the one before, so that no seam shows between them.
    for step in (0..BAR_STEPS).map(f64::from) {
        let bottom = bar.bottom - bar.height() * step / f64::from(BAR_STEPS);
        let colour = colour::along(ramp, (step + 0.5) / f64::from(BAR_STEPS));
        page.add(Shape::Rectangle(Area { bottom, ..bar }, colour));
    }
    frame::outline(page, bar);
}
