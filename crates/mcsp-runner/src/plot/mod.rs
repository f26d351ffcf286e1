//! Figures as SVG and PNG, drawn from plain data.
