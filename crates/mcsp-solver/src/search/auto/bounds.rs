//! The look-ahead of `auto`, computed lane by lane as queries need it.

use crate::{
    GaveUp, Weight,
    budget::Meter,
    graph::Index,
    sweep::{Scanned, Sweep},
};

/// Lower bounds on the way from every node to one destination.
#[derive(Default)]
pub struct Bounds {
    /// Empty until it is needed.
    pub hops: Vec<u32>,
    /// A row per node, with a column per lane. A lane that is not known holds zeros.
    pub least: Vec<Weight>,
    /// Per lane. Empty until `least` is needed.
    known: Vec<bool>,
    sweep: Sweep,
}

impl Bounds {
    pub fn forget(&mut self) {
        self.hops.clear();
        self.known.clear();
    }

    pub fn knows(&self, lane: usize) -> bool {
        self.known.get(lane) == Some(&true)
    }

    pub fn learn_hops(
        &mut self,
        index: &Index,
        destination: u32,
        meter: &mut Meter,
    ) -> Result<(), GaveUp> {
        if self.hops.is_empty() {
            meter.expand()?;
            count(
                self.sweep
                    .hops(index.backward(), destination, &mut self.hops),
                meter,
            );
        }
        Ok(())
    }

    /// Computes the hops and these lanes, unless they are known.
    pub fn learn(
        &mut self,
        index: &Index,
        destination: u32,
        wanted: impl Iterator<Item = usize>,
        meter: &mut Meter,
    ) -> Result<(), GaveUp> {
        self.learn_hops(index, destination, meter)?;
        let lanes = index.lanes.count();
        if self.known.is_empty() {
            self.known.resize(lanes, false);
            self.least.clear();
            self.least.resize(self.hops.len() * lanes, 0);
        }
        for lane in wanted {
            if !self.known[lane] {
                meter.expand()?;
                let (least, scanned) = self.sweep.least(index.column(lane), destination);
                for (row, &least) in self.least.chunks_exact_mut(lanes).zip(least) {
                    row[lane] = least;
                }
                self.known[lane] = true;
                count(scanned, meter);
            }
        }
        Ok(())
    }
}

fn count(scanned: Scanned, meter: &mut Meter) {
    meter.work.expansions += scanned.nodes.saturating_sub(1) as u64;
    meter.tested(scanned.arcs);
}
