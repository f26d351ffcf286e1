use rand::SeedableRng;

use super::*;

const LINKS: usize = 20_000;

fn model(metrics: usize, range: [&str; 2], correlation: &str) -> Result<WeightModel, WeightError> {
    let [low, high] = range.map(|end| end.parse().unwrap());
    WeightModel::new(metrics, (low, high), correlation.parse().unwrap())
}

fn draw(metrics: usize, correlation: &str) -> Vec<Vec<Weight>> {
    let model = model(metrics, ["10", "100"], correlation).unwrap();
    model.draw(LINKS, &mut ChaCha8Rng::seed_from_u64(1))
}

fn pearson(first: &[Weight], second: &[Weight]) -> f64 {
    let centred = |column: &[Weight]| -> Vec<f64> {
        let mean = column.iter().sum::<Weight>() as f64 / column.len() as f64;
        column.iter().map(|&weight| weight as f64 - mean).collect()
    };
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    let (first, second) = (centred(first), centred(second));
    dot(&first, &second) / (dot(&first, &first) * dot(&second, &second)).sqrt()
}

#[test]
fn every_metric_is_uniform_at_every_correlation() {
    // Kolmogorov and Smirnov's bound, for one false alarm in 10,000 columns.
    let bound = 2.23 / (LINKS as f64).sqrt();
    for metrics in 1..=4 {
        for correlation in ["-1", "-0.6", "0", "0.3", "0.95", "1"] {
            for mut column in draw(metrics, correlation) {
                column.sort_unstable();
                assert!(column[0] >= 1_000_000 && column[LINKS - 1] <= 10_000_000);
                for (rank, weight) in column.into_iter().enumerate() {
                    let gap = (weight - 1_000_000) as f64 / 9e6 - rank as f64 / LINKS as f64;
                    assert!(gap.abs() < bound, "{metrics} metrics at {correlation}");
                }
            }
        }
    }
}

#[test]
fn every_pair_of_metrics_has_the_documented_correlation() {
    for (metrics, correlation, expected) in [
        (2, "-0.9", -0.9),
        (2, "-0.5", -0.5),
        (2, "0.6", 0.6),
        (3, "0", 0.0),
        (4, "0.5", 0.5),
        (3, "-1", -0.483),
        (3, "-0.5", -0.248),
        (4, "-1", -0.320),
    ] {
        let columns = draw(metrics, correlation);
        for (index, first) in columns.iter().enumerate() {
            for second in &columns[..index] {
                let measured = pearson(first, second);
                // Three standard errors.
                let bound = 3.0 * (1.0 - expected * expected) / (LINKS as f64).sqrt();
                assert!(
                    (measured - expected).abs() < bound,
                    "{measured} at {correlation}"
                );
            }
        }
    }
}

#[test]
fn the_extremes_hold_to_the_last_unit() {
    let identical = draw(3, "1");
    assert!(identical[0] == identical[1] && identical[0] == identical[2]);
    let mirrored = draw(2, "-1");
    let mut pairs = mirrored[0].iter().zip(&mirrored[1]);
    assert!(pairs.all(|(first, second)| first + second == 11_000_000));
}

#[test]
fn another_independent_metric_leaves_the_first_ones_alone() {
    assert_eq!(draw(3, "0")[..2], draw(2, "0"));
}

#[test]
fn draws_never_change() {
    let sums = |columns: Vec<Vec<Weight>>| -> Vec<Weight> {
        columns.iter().map(|column| column.iter().sum()).collect()
    };
    assert_eq!(sums(draw(2, "0")), [110_097_578_163, 110_390_234_413]);
    assert_eq!(
        sums(draw(3, "-0.5")),
        [109_846_093_595, 110_054_063_415, 109_932_990_910]
    );
}

#[test]
fn the_grid_is_the_coarsest_with_a_million_steps() {
    for (range, decimals) in [
        (["10", "100"], 5),
        (["0", "1"], 6),
        (["0", "0.99"], 7),
        (["0", "5e6"], 0),
        (["0.00000001", "1"], 8),
        (["2.5", "2.5"], 1),
    ] {
        let model = model(1, range, "0").unwrap();
        assert_eq!(model.grid.decimals, decimals, "{range:?}");
        assert_eq!(
            <[_; 2]>::from(model.range()),
            range.map(|end| end.parse().unwrap())
        );
    }
}

#[test]
fn senseless_settings_name_their_key() {
    for (metrics, range, correlation, key) in [
        (0, ["0", "1"], "0", "metrics"),
        (MAX_METRICS + 1, ["0", "1"], "0", "metrics"),
        (2, ["-1", "1"], "0", "range"),
        (2, ["2", "1"], "0", "range"),
        (2, ["0", "1e300"], "0", "range"),
        (2, ["0", "1e-300"], "0", "range"),
        (2, ["1", "1.0000000001"], "0", "range"),
        (2, ["0", "1"], "1.001", "correlation"),
        (2, ["0", "1"], "-2", "correlation"),
    ] {
        let error = model(metrics, range, correlation).unwrap_err();
        assert_eq!(error.key(), key);
        assert!(error.to_string().starts_with(&format!("`{key}`")));
    }
}
