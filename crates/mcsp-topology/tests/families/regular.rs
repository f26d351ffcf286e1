//! The families without randomness.

use crate::{count, degrees, generate, hops_from, neighbours};

#[test]
fn a_grid_has_borders_and_manhattan_distances() {
    let network = generate("grid nodes=60 aspect=1.67", 1);
    let degrees = degrees(&network);
    assert_eq!([2, 3, 4].map(|degree| count(&degrees, degree)), [4, 24, 32]);
    let manhattan = (0..60).map(|node| node / 10 + node % 10);
    assert!(
        hops_from(0, &neighbours(&network))
            .into_iter()
            .eq(manhattan)
    );
}

#[test]
fn a_torus_has_no_borders() {
    let network = generate("torus nodes=49", 1);
    assert_eq!(degrees(&network), [4; 49]);
    let around = |steps: u32| steps.min(7 - steps);
    let expected = (0..49).map(|node| around(node / 7) + around(node % 7));
    assert!(hops_from(0, &neighbours(&network)).into_iter().eq(expected));
}

#[test]
fn a_fat_tree_uses_every_port() {
    // Six ports: 9 core switches, 6 pods of 3 + 3 switches, and 54 hosts.
    let network = generate("fat-tree nodes=99", 1);
    assert_eq!(degrees(&network), [[6; 45].as_slice(), &[1; 54]].concat());
    let hops = hops_from(98, &neighbours(&network));
    let hosts_at = |distance| hops[45..].iter().filter(|&&hops| hops == distance).count();
    assert_eq!([2, 4, 6].map(hosts_at), [2, 6, 45]);
    assert_eq!(hops[..9], [3; 9]);
}

#[test]
fn a_fixed_shape_takes_the_nearest_size() {
    for (request, nodes) in [
        ("grid nodes=1000", 32 * 31),
        ("grid nodes=2", 2),
        ("torus nodes=10", 9),
        ("fat-tree nodes=60", 36),
        ("fat-tree nodes=70", 99),
        ("fat-tree nodes=50 hosts=0", 45),
    ] {
        assert_eq!(generate(request, 1).node_count(), nodes, "{request}");
    }
}
