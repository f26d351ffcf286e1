//! Pairs of measurements against the line y = x.

use std::collections::BTreeMap;

use plotters::style::RGBColor;
use plotters::style::text_anchor::HPos;

use super::colour::{GREY, INK, SERIES};
use super::font::Font;
use super::frame::{self, Frame};
use super::legend::{self, Symbol};
use super::page::Page;
use super::ruler::Ruler;
use super::shape::{Point, Shape, Strokes, nearest};
use super::{Axis, Picture, PlotError};

const WIDTH: f64 = 560.0;
/// More dots than this add bytes, not insight.
const MOST_DOTS: usize = 6000;
/// Series take this many turns at being drawn, so that none is always on top.
const TURNS: usize = 4;

#[derive(Clone, Debug)]
pub(crate) struct Scatter {
    pub title: String,
    pub note: String,
    pub x: Axis,
    pub y: Axis,
    pub series: Vec<Points>,
}

#[derive(Clone, Debug)]
pub(crate) struct Points {
    pub name: String,
    pub points: Vec<(f64, f64)>,
}

impl Scatter {
    /// Both axes span the same values. Series beyond the palette share one grey.
    pub(crate) fn draw(&self) -> Result<Picture, PlotError> {
        let mut page = Page::new(WIDTH, &self.title, &self.note);
        let points = || {
            self.series
                .iter()
                .flat_map(|series| &series.points)
                .copied()
        };
        let ruler = |axis: &Axis| {
            let finite = points().filter(|&point| frame::is_finite(point));
            Ruler::spanning(axis.scale, finite.flat_map(<[f64; 2]>::from)).padded()
        };
        let (x, y) = (ruler(&self.x), ruler(&self.y));
        let frame = Frame::draw(&mut page, (&self.x, x), (&self.y, y), None);
        frame::footnote_misfits(&mut page, (&self.x, &self.y), points());

        let (named, others) = self.series.split_at(self.series.len().min(SERIES.len()));
        let mut groups: Vec<_> = named.chunks(1).collect();
        let mut entries: Vec<_> = named
            .iter()
            .map(|series| &*series.name)
            .zip(SERIES)
            .collect();
        let others_name = format!("{} more", others.len());
        if !others.is_empty() {
            groups.push(others);
            entries.push((&others_name, GREY));
        }
        let placed = groups.iter().map(|group| {
            let points = group.iter().flat_map(|series| &series.points).copied();
            points
                .filter(|&point| frame::is_finite(point))
                .map(|point| frame.place(point))
                .collect()
        });
        let colours: Vec<_> = entries.iter().map(|&(_, colour)| colour).collect();
        draw_dots(&mut page, &placed.collect::<Vec<_>>(), &colours);
        draw_diagonal(&mut page, &frame, x, y);
        let symbols = entries
            .iter()
            .map(|&(name, colour)| (name, Symbol::Dot(colour)));
        legend::draw(&mut page, &symbols.collect::<Vec<_>>());
        page.finish()
    }
}

fn draw_dots(page: &mut Page, series: &[Vec<Point>], colours: &[RGBColor]) {
    let mut spacing = 3.0;
    let mut dots = thin(series, spacing);
    while dots.len() > MOST_DOTS {
        spacing *= (dots.len() as f64 / MOST_DOTS as f64).sqrt().max(1.1);
        dots = thin(series, spacing);
    }
    if 2 * dots.len() < series.iter().map(Vec::len).sum() {
        page.footnote("Overlapping points share one dot.");
    }
    let width = if dots.len() < 600 { 5.5 } else { 4.0 };
    for turn in 0..TURNS {
        for step in 0..colours.len() {
            let index = if turn % 2 == 0 {
                step
            } else {
                colours.len() - 1 - step
            };
            let own = dots.iter().filter(|dot| dot.0 == index).map(|dot| dot.1);
            page.add(Shape::dots(
                own.skip(turn).step_by(TURNS),
                width,
                colours[index],
            ));
        }
    }
}

/// Keeps one point, with the index of its series, in each square of side `spacing`.
///
/// Series that meet in squares win them in proportion to the share of their own points that lies
/// there. So a large series does not bury a small one, and a lone point always shows.
fn thin(series: &[Vec<Point>], spacing: f64) -> Vec<(usize, Point)> {
    struct Claim {
        series: usize,
        point: Point,
        share: f64,
    }
    let mut squares = BTreeMap::<_, Vec<Claim>>::new();
    for (index, points) in series.iter().enumerate() {
        let share = 1.0 / points.len() as f64;
        for &point in points {
            let square = (nearest(point.0 / spacing), nearest(point.1 / spacing));
            let claims = squares.entry(square).or_default();
            match claims.last_mut() {
                Some(claim) if claim.series == index => claim.share += share,
                _ => claims.push(Claim {
                    series: index,
                    point,
                    share,
                }),
            }
        }
    }
    let mut credit = vec![0.0_f64; series.len()];
    let award = |claims: Vec<Claim>| {
        let total: f64 = claims.iter().map(|claim| claim.share).sum();
        for claim in &claims {
            credit[claim.series] += claim.share / total;
        }
        let winner = claims
            .iter()
            .max_by(|a, b| credit[a.series].total_cmp(&credit[b.series]))?;
        credit[winner.series] -= 1.0;
        Some((winner.series, winner.point))
    };
    squares.into_values().filter_map(award).collect()
}

/// Dashes along y = x, which is a curve when only one axis is logarithmic.
fn draw_diagonal(page: &mut Page, frame: &Frame, x: Ruler, y: Ruler) {
    const DASHES: u32 = 60;
    let at = |step: f64| {
        let value = x.value(step / f64::from(DASHES));
        let inside = (0.001..0.999).contains(&y.share(value));
        inside.then(|| frame.place((value, value)))
    };
    let dashes = (0..DASHES).map(f64::from);
    let ends: Vec<_> = dashes
        .filter_map(|dash| Some([at(dash + 0.2)?, at(dash + 0.8)?]))
        .collect();
    if let Some(&[_, (x, y)]) = ends.last() {
        let font = Font::new(Font::NOTE.size, INK);
        page.add(Shape::text("y = x", font, (x - 22.0, y + 9.0), HPos::Right));
    }
    page.add(Shape::Strokes(Strokes {
        ends,
        width: 1.25,
        colour: INK,
    }));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_large_series_does_not_bury_a_small_one() {
        let cloud = |copies| {
            (0..1000 * copies)
                .map(|n| (f64::from(n % 1000) * 3.0, 0.0))
                .collect()
        };
        let dots = thin(&[cloud(1), cloud(50), vec![(0.0, 90.0)]], 3.0);
        let shown = |index| dots.iter().filter(|dot| dot.0 == index).count();
        assert_eq!([0, 1, 2].map(shown), [500, 500, 1]);
    }
}
