//! A network at its nodes' coordinates, with one path picked out.

use std::collections::BTreeSet;

use plotters::style::RGBColor;
use plotters::style::text_anchor::HPos;

use super::colour::{FAINT_INK, GREY, INK, PAPER, SERIES};
use super::font::Font;
use super::frame::is_finite;
use super::page::{MARGIN, Page};
use super::shape::{Area, Point, Shape, Strokes, nearest};
use super::{Picture, PlotError};

const WIDTH: f64 = 760.0;
const MOST_HEIGHT: f64 = 640.0;
/// Room around the network for labels.
const BORDER: f64 = 36.0;
/// Beyond this many nodes or links, more ink shows nothing more.
const MOST_STROKES: usize = 30_000;
const PATH_COLOUR: RGBColor = SERIES[5];
const LABEL: Font = Font::new(13.0, INK);

#[derive(Clone, Debug)]
pub(crate) struct NetworkMap {
    pub title: String,
    /// Each node's x and y, where y grows upwards.
    pub nodes: Vec<Option<(f64, f64)>>,
    pub links: Vec<(usize, usize)>,
    /// The nodes of the path, with their labels.
    pub path: Vec<(usize, String)>,
}

impl NetworkMap {
    pub(crate) fn draw(&self) -> Result<Picture, PlotError> {
        let mut page = Page::new(WIDTH, &self.title, "");
        let (field, places) = self.place_nodes(page.cursor);
        let place = |node: usize| places.get(node).copied().flatten();
        let unplaced = places.iter().filter(|place| place.is_none()).count();
        page.footnote_count(
            "Nodes without coordinates, left out with their links",
            unplaced,
        );

        let links = self
            .links
            .iter()
            .filter_map(|&(a, b)| Some([place(a)?, place(b)?]));
        let nodes = places.iter().flatten().map(|&place| [place; 2]);
        let (link_width, node_width) = if places.len() > 1000 {
            (0.5, 1.5)
        } else {
            (1.0, 4.5)
        };
        add_distinct(&mut page, "links", links, link_width, GREY);
        add_distinct(&mut page, "nodes", nodes, node_width, FAINT_INK);

        self.draw_path(&mut page, field, place);
        page.cursor = field.bottom;
        page.finish()
    }

    fn draw_path(&self, page: &mut Page, field: Area, place: impl Fn(usize) -> Option<Point>) {
        let path: Vec<_> = self
            .path
            .iter()
            .map(|(node, label)| Some((place(*node)?, label.as_str())))
            .collect();
        let unplaced = path.iter().filter(|stop| stop.is_none()).count();
        page.footnote_count("Nodes of the path without coordinates", unplaced);
        let ends: Vec<_> = path
            .windows(2)
            .filter_map(|pair| Some([pair[0]?.0, pair[1]?.0]))
            .collect();
        let mut taken: Vec<_> = ends.iter().flat_map(|&link| cover(link)).collect();
        page.add(Shape::Strokes(Strokes {
            ends,
            width: 3.0,
            colour: PATH_COLOUR,
        }));

        let (termini, between) = match path.as_slice() {
            [source, between @ .., destination] => (&[*source, *destination][..], between),
            short => (short, &[][..]),
        };
        let dot_width = if between.len() > 40 { 4.0 } else { 8.0 };
        for (stops, width, colour) in [
            (between, dot_width, PATH_COLOUR),
            (termini, 14.0, PATH_COLOUR),
            (termini, 6.0, PAPER),
        ] {
            page.add(Shape::dots(
                stops.iter().flatten().map(|stop| stop.0),
                width,
                colour,
            ));
        }
        // The source and the destination have first pick of the free space.
        let mut crowded = 0;
        for &stop in termini.iter().chain(between).flatten() {
            crowded += usize::from(!add_label(page, stop, field, &mut taken));
        }
        page.footnote_count("Names left out for lack of room", crowded);
    }

    /// The field that starts at `top`, and each node's place in it, at one scale for x and y.
    fn place_nodes(&self, top: f64) -> (Area, Vec<Option<Point>>) {
        // Halves keep every difference finite.
        let halved = |node: &Option<Point>| {
            node.filter(|&at| is_finite(at))
                .map(|(x, y)| (x / 2.0, y / 2.0))
        };
        let range = |axis: fn(Point) -> f64| {
            let values = self.nodes.iter().filter_map(halved).map(axis);
            let (low, high) = (values.clone().reduce(f64::min), values.reduce(f64::max));
            low.zip(high)
                .map_or((0.0, 0.0), |(low, high)| (low.midpoint(high), high - low))
        };
        let ((middle_x, width), (middle_y, height)) = (range(|at| at.0), range(|at| at.1));
        let unit = (width / (WIDTH - 2.0 * (MARGIN + BORDER)))
            .max(height / MOST_HEIGHT)
            .max(f64::MIN_POSITIVE);
        let field = Area::new(
            (MARGIN, top),
            WIDTH - 2.0 * MARGIN,
            height / unit + 2.0 * BORDER,
        );
        let centre = field.centre();
        let place = |(x, y): Point| {
            (
                centre.0 + (x - middle_x) / unit,
                centre.1 - (y - middle_y) / unit,
            )
        };
        (
            field,
            self.nodes
                .iter()
                .map(|node| halved(node).map(place))
                .collect(),
        )
    }
}

/// Adds the strokes that differ by half a pixel, or an even sample if they are too many.
fn add_distinct(
    page: &mut Page,
    what: &str,
    strokes: impl Iterator<Item = [Point; 2]>,
    width: f64,
    colour: RGBColor,
) {
    let snap = |(x, y): Point| (nearest(2.0 * x), nearest(2.0 * y));
    let distinct: BTreeSet<_> = strokes
        .map(|ends| ends.map(snap))
        .map(|[a, b]| [a.min(b), a.max(b)])
        .collect();
    let stride = distinct.len().div_ceil(MOST_STROKES).max(1);
    if stride > 1 {
        page.footnote(format!("One in {stride} {what} is drawn."));
    }
    let restore = |(x, y): (i32, i32)| (f64::from(x) / 2.0, f64::from(y) / 2.0);
    let ends = distinct
        .iter()
        .step_by(stride)
        .map(|ends| ends.map(restore))
        .collect();
    page.add(Shape::Strokes(Strokes {
        ends,
        width,
        colour,
    }));
}

/// Small squares along a step of the path, which labels keep clear of.
fn cover([from, to]: [Point; 2]) -> impl Iterator<Item = Area> {
    let pieces = nearest(libm::hypot(to.0 - from.0, to.1 - from.1) / 6.0).max(1);
    (0..=pieces).map(move |piece| {
        let share = f64::from(piece) / f64::from(pieces);
        let at = (
            from.0 + share * (to.0 - from.0),
            from.1 + share * (to.1 - from.1),
        );
        Area::around(at, 6.0, 6.0)
    })
}

/// Writes a label on the first free side of its node, and tells whether there was one.
fn add_label(
    page: &mut Page,
    ((x, y), label): (Point, &str),
    field: Area,
    taken: &mut Vec<Area>,
) -> bool {
    const SIDES: [Point; 8] = [
        (0.0, -1.0),
        (0.0, 1.0),
        (1.0, 0.0),
        (-1.0, 0.0),
        (1.0, -1.0),
        (-1.0, -1.0),
        (1.0, 1.0),
        (-1.0, 1.0),
    ];
    let label = LABEL.fit(label, 220.0);
    let (width, height) = (LABEL.width(&label) + 4.0, LABEL.line_height());
    let beside = |(across, down): Point| {
        let gap = 11.0 / libm::hypot(across, down);
        let x = x + across * (width / 2.0 + gap);
        let x = x.clamp(field.left + width / 2.0, field.right - width / 2.0);
        Area::around((x, y + down * (height / 2.0 + gap)), width, height)
    };
    let mut areas = SIDES.into_iter().map(beside);
    let Some(area) = areas.find(|area| !taken.iter().any(|other| area.overlaps(*other))) else {
        return false;
    };
    taken.push(area);
    page.add(Shape::Rectangle(area, PAPER));
    page.add(Shape::text(label, LABEL, area.centre(), HPos::Center));
    true
}
