//! Figures as SVG and PNG, drawn from plain data.
//!
//! Each kind of figure lays itself out on a [`page::Page`] as a list of shapes, which `render`
//! then draws twice. The same data always gives the same bytes.

mod bars;
mod colour;
mod font;
mod frame;
mod heat_map;
mod legend;
mod lines;
mod network_map;
mod page;
mod render;
mod ruler;
mod scatter;
mod shape;
#[cfg(test)]
mod tests;

pub(crate) use bars::{Bar, StackedBars};
pub(crate) use heat_map::{Cell, Colours, HeatMap};
pub(crate) use lines::{Line, LinePoint, Lines};
pub(crate) use network_map::NetworkMap;
pub(crate) use scatter::{Points, Scatter};

/// One figure in both formats.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Picture {
    pub svg: String,
    pub png: Vec<u8>,
}

/// An axis. Its title should name the unit.
#[derive(Clone, Debug)]
pub(crate) struct Axis {
    pub title: String,
    pub scale: Scale,
}

/// How values are spaced along an axis.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Scale {
    Linear,
    Log,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum PlotError {
    #[error("cannot draw the figure: {0}")]
    Drawing(String),
    #[error("cannot encode the figure as PNG")]
    Encoding(#[from] png::EncodingError),
}
