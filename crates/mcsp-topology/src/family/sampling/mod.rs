//! Drawing links without looking at every pair of nodes.

pub(super) mod square;

use rand::Rng;

use super::ChaCha8Rng;

/// ⌊`number`⌋, held within the range of the result.
#[allow(clippy::cast_possible_truncation, clippy::cast_sign_loss)]
pub(super) fn floor(number: f64) -> u64 {
    number as u64
}

/// A count or index of nodes, which the range of `nodes` keeps within 32 bits.
pub(super) fn narrow(number: impl TryInto<u32>) -> u32 {
    number.try_into().ok().expect("node numbers fit in 32 bits")
}

/// The number of unordered pairs of `nodes` nodes.
pub(super) fn pair_count(nodes: u32) -> u64 {
    u64::from(nodes) * u64::from(nodes.saturating_sub(1)) / 2
}

/// The pair at `index` in the order (0, 1), (0, 2), (1, 2), (0, 3), …
pub(super) fn pair_at(index: u64) -> (u32, u32) {
    let later = narrow((8 * index + 1).isqrt().div_ceil(2));
    (narrow(index - pair_count(later)), later)
}

/// Visits each number below `count` with the given probability, in rising order.
///
/// The gaps between visits are geometric, so the time goes with the visits and not with `count`.
pub(super) fn each_with_probability(
    count: u64,
    probability: f64,
    rng: &mut ChaCha8Rng,
    mut visit: impl FnMut(u64, &mut ChaCha8Rng),
) {
    if probability <= 0.0 {
        return;
    }
    let log_of_miss = libm::log1p(-probability.min(1.0));
    let mut index = 0_u64;
    loop {
        if probability < 1.0 {
            let gap = libm::log(1.0 - rng.random::<f64>()) / log_of_miss;
            index = index.saturating_add(floor(gap));
        }
        if index >= count {
            return;
        }
        visit(index, rng);
        index += 1;
    }
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;

    use super::*;

    #[test]
    fn indices_name_every_pair_once() {
        let pairs = (0..50).flat_map(|later| (0..later).map(move |earlier| (earlier, later)));
        assert!((0..pair_count(50)).map(pair_at).eq(pairs));
        let last = pair_at(pair_count(1_000_000_000) - 1);
        assert_eq!(last, (999_999_998, 999_999_999));
    }

    #[test]
    fn every_number_is_visited_equally_often() {
        let mut rng = ChaCha8Rng::seed_from_u64(1);
        for (probability, expected) in [(0.0, 0..=0), (0.3, 2800..=3200), (1.0, 10_000..=10_000)] {
            let mut visits = [0; 5];
            for _ in 0..10_000 {
                each_with_probability(5, probability, &mut rng, |index, _| {
                    visits[narrow(index) as usize] += 1;
                });
            }
            assert!(visits.iter().all(|count| expected.contains(count)));
        }
    }
}
