//! A measure against a parameter, with a band for its spread.

use plotters::style::RGBColor;

use super::colour::SERIES;
use super::frame::{self, Frame};
use super::legend::{self, Marker, Symbol};
use super::page::Page;
use super::ruler::Ruler;
use super::shape::Shape;
use super::{Axis, Picture, PlotError};

const WIDTH: f64 = 600.0;
const FIELD_HEIGHT: f64 = 350.0;
const BAND_OPACITY: f64 = 0.16;
/// Twelve colours and five outlines make this many different markers.
const MOST_LINES: usize = 60;

#[derive(Clone, Debug)]
pub(crate) struct Lines {
    pub title: String,
    pub note: String,
    pub x: Axis,
    pub y: Axis,
    pub series: Vec<Line>,
}

#[derive(Clone, Debug)]
pub(crate) struct Line {
    pub name: String,
    /// In any order. A point whose `y` is not finite breaks the line.
    pub points: Vec<LinePoint>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct LinePoint {
    pub x: f64,
    pub y: f64,
    /// The ends of the band.
    pub low: f64,
    pub high: f64,
    /// Some queries gave up, which a hollow marker shows.
    pub flagged: bool,
}

impl LinePoint {
    fn centre(&self) -> (f64, f64) {
        (self.x, self.y)
    }

    fn band(&self) -> [(f64, f64); 2] {
        [self.low, self.high].map(|end| (self.x, if end.is_finite() { end } else { self.y }))
    }
}

impl Lines {
    pub(crate) fn draw(&self) -> Result<Picture, PlotError> {
        let mut page = Page::new(WIDTH, &self.title, &self.note);
        let (series, left_out) = self.series.split_at(self.series.len().min(MOST_LINES));
        let points = || series.iter().flat_map(|line| &line.points);
        let heights = points().flat_map(|point| [point.y, point.low, point.high]);
        let x = Ruler::spanning(self.x.scale, points().map(|point| point.x)).padded();
        let y = Ruler::spanning(self.y.scale, heights).padded();
        let frame = Frame::draw(&mut page, (&self.x, x), (&self.y, y), Some(FIELD_HEIGHT));
        if points().any(|point| point.flagged) {
            page.footnote("Hollow markers: some queries gave up.");
        }
        frame::footnote_misfits(
            &mut page,
            (&self.x, &self.y),
            points().map(LinePoint::centre),
        );
        page.footnote_count("Further lines, not drawn", left_out.len());

        let markers = SERIES.into_iter().cycle().enumerate();
        let markers = markers.map(|(outline, colour)| Marker { colour, outline });
        let runs: Vec<_> = (series.iter().zip(markers.clone()))
            .flat_map(|(line, marker)| line.runs().into_iter().map(move |run| (run, marker)))
            .collect();
        // Bands that coincide must not add up to a dark blot.
        let opacity = BAND_OPACITY.min(0.8 / series.len() as f64);
        // Layer by layer, so that no band or line covers another's markers.
        for (run, marker) in &runs {
            page.add(band(run, marker.colour, opacity, &frame));
        }
        for (run, marker) in &runs {
            let through: Vec<_> = run
                .iter()
                .map(|point| frame.place(point.centre()))
                .collect();
            page.add(Shape::line(&through, Marker::LINE_WIDTH, marker.colour));
        }
        // Hollow markers come last: a warning must not hide under a line that coincides.
        for hollow in [false, true] {
            for (run, marker) in &runs {
                for point in run.iter().filter(|point| point.flagged == hollow) {
                    marker.draw(&mut page, frame.place(point.centre()), hollow);
                }
            }
        }
        let entries = series
            .iter()
            .map(|line| &*line.name)
            .zip(markers.map(Symbol::Line));
        legend::draw(&mut page, &entries.collect::<Vec<_>>());
        page.finish()
    }
}

impl Line {
    /// The unbroken stretches of the line, from left to right.
    fn runs(&self) -> Vec<Vec<LinePoint>> {
        let mut points = self.points.clone();
        points.sort_by(|a, b| a.x.total_cmp(&b.x));
        let runs = points.split(|point| !frame::is_finite(point.centre()));
        runs.filter(|run| !run.is_empty())
            .map(<[_]>::to_vec)
            .collect()
    }
}

/// The band around a run, or a whisker for a run of one point.
fn band(run: &[LinePoint], colour: RGBColor, opacity: f64, frame: &Frame) -> Shape {
    let lows = run.iter().map(|point| point.band()[0]);
    let highs = run.iter().rev().map(|point| point.band()[1]);
    let corners: Vec<_> = lows.chain(highs).map(|end| frame.place(end)).collect();
    if run.len() == 1 {
        return Shape::line(&corners, 1.0, colour);
    }
    Shape::Polygon {
        corners,
        colour,
        opacity,
    }
}
