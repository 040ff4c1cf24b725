use chainage::{Coordinates, Error, Minimize, Path, Request, RequestBuilder, Solver};
use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use crate::support::*;

fn lone_rings() -> RequestBuilder {
    Request::builder().topology(false)
}

fn is_sound(ring: &[[f64; 2]], kept: &[usize]) -> bool {
    let cross =
        |ends: &[usize]| ring[ends[0]][0] * ring[ends[1]][1] - ring[ends[0]][1] * ring[ends[1]][0];
    kept.len() >= 4 && kept.windows(2).map(cross).sum::<f64>().abs() > 1e-9
}

/// A simple ring around the origin, often thin.
fn star(random: &mut ChaCha8Rng, corners: usize) -> Line {
    let squeeze = random.random_range(0.02..1.0);
    let corner = |at: usize| {
        let angle = std::f64::consts::TAU * (at as f64 + random.random::<f64>()) / corners as f64;
        let radius = random.random_range(1.0..3.0);
        [radius * angle.cos(), radius * squeeze * angle.sin()]
    };
    let mut ring: Line = (0..corners).map(corner).collect();
    ring.push(ring[0]);
    ring
}

#[test]
fn a_ring_keeps_the_fewest_points_that_have_an_area() {
    let mut random = seeded(1);
    for round in 0..1500 {
        let corners = random.random_range(4..10);
        let ring = star(&mut random, corners);
        let offset = sometimes(&mut random, 0.0..4.0);
        let dilation = sometimes(&mut random, 1.0..3.0).or(offset.is_none().then_some(1.2));
        let pin = random.random_range(0..2 * corners).saturating_sub(corners);
        let allowed = |kept: &Vec<usize>| {
            kept.contains(&pin)
                && is_sound(&ring, kept)
                && within(&measures(&ring, kept, 0.0), dilation, offset)
        };
        let fewest = all_results(ring.len())
            .filter(allowed)
            .map(|kept| kept.len())
            .min();

        let request = lone_rings()
            .dilation(dilation)
            .offset(offset)
            .build()
            .unwrap();
        let paths = [Path::ring(&ring).with_pins([pin])];
        let kept = request.simplify(&paths).unwrap().kept()[0].to_vec();
        assert!(allowed(&kept), "round {round}");
        assert_eq!(Some(kept.len()), fewest, "round {round}");
    }
}

#[test]
fn budgets_hold_and_the_least_is_named() {
    let mut random = seeded(2);
    for round in 0..400 {
        let rings: Vec<_> = (0..5).map(|_| star(&mut random, 12)).collect();
        let paths: Vec<_> = rings.iter().map(Path::ring).collect();
        let budget = random.random_range(2..36);
        let settings = match round % 4 {
            0 => lone_rings().points(budget),
            1 => lone_rings().points(budget).minimize(Minimize::Dilation),
            2 => lone_rings().points(budget).solver(Solver::Wspd),
            _ => lone_rings().loss(budget as f64 / 100.0),
        };
        match settings.build().unwrap().simplify(&paths) {
            Ok(result) => {
                let report = result.report();
                match round % 4 {
                    3 => assert!(report.loss <= budget as f64 / 100.0),
                    _ => assert!(report.points_out <= budget),
                }
                let mut results = rings.iter().zip(result.kept());
                assert!(
                    results.all(|(ring, kept)| is_sound(ring, kept)),
                    "round {round}"
                );
            }
            Err(Error::BudgetTooSmall { least, .. }) => {
                assert!(
                    budget < 20 && least == 20,
                    "round {round}: {budget} {least}"
                );
            }
            Err(other) => panic!("round {round}: {other}"),
        }
    }
}

/// On a grid, rings cross themselves, retrace their edges and cancel their own area.
#[test]
fn tangled_rings_keep_an_area_or_pass_through() {
    let mut random = seeded(3);
    for round in 0..1500 {
        let mut ring = on_grid(&mut random, 1 + round % 9, 3);
        ring.push(ring[0]);
        let settings = match round % 3 {
            0 => lone_rings().dilation(3.0),
            1 => lone_rings().loss(0.5),
            _ => lone_rings().points(ring.len().max(3) - 1),
        };
        let all: Vec<_> = (0..ring.len()).collect();
        match settings.build().unwrap().simplify(&[Path::ring(&ring)]) {
            Ok(result) if is_sound(&ring, &all) => assert!(is_sound(&ring, &result.kept()[0])),
            Ok(result) => assert_eq!(*result.kept()[0], all),
            Err(error) => assert!(
                matches!(error, Error::BudgetTooSmall { least, .. } if least == ring.len()),
                "round {round}: {error}"
            ),
        }
    }
}

#[test]
fn a_long_thin_ring_is_no_slower_for_collapsing() {
    let side = |y: f64| (0..10_000).map(move |x| [f64::from(x), y]);
    let ring: Line = side(0.0)
        .chain(side(1.0).rev())
        .chain([[0.0, 0.0]])
        .collect();
    let request = lone_rings().offset(5.0).build().unwrap();
    assert_eq!(
        request.simplify(&[Path::ring(&ring)]).unwrap().kept()[0].len(),
        4
    );
}

#[test]
fn the_edges_of_the_map_stay() {
    let cut = [
        [170.0, 0.0],
        [175.0, 0.0],
        [180.0, 0.0],
        [180.0, 1.0],
        [180.0, 2.0],
        [170.0, 2.0],
        [170.0, 0.0],
    ];
    let request = lone_rings()
        .dilation(1.01)
        .coordinates(Coordinates::Geographic);
    let request = request.build().unwrap();
    let kept = |path| request.simplify(&[path]).unwrap().kept()[0].to_vec();
    assert_eq!(kept(Path::ring(&cut)), [0, 2, 3, 4, 5, 6]);
    assert!(!kept(Path::line(&cut)).contains(&3));

    let polar = [
        [0.0, -80.0],
        [0.0, -90.0],
        [10.0, -90.0],
        [20.0, -90.0],
        [20.0, -80.0],
        [0.0, -80.0],
    ];
    assert_eq!(kept(Path::ring(&polar)), [0, 1, 2, 3, 4, 5]);
}
