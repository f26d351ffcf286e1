//! The square lattice without borders.

use crate::family::Family;

pub(super) fn family() -> Family {
    super::grid::lattice("torus", "A grid whose opposite borders are joined", true)
}
