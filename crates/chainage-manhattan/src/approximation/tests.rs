//! The lengths of the four parts, from which the published factors follow.

use super::{Canvas, Layout, Variant};
use crate::Terminals;

#[path = "../../tests/networks/inputs.rs"]
mod inputs;

/// The new vertical and horizontal length of the cover, the crossings, the outlines and the cuts.
fn parts(terminals: &Terminals, variant: Variant) -> [[f64; 2]; 4] {
    let layout = Layout::new(terminals, variant);
    let mut canvas = Canvas::new(terminals);
    let mut before = [0.0; 2];
    [
        Layout::draw_cover,
        Layout::draw_crossings,
        Layout::draw_outlines,
        Layout::draw_cuts,
    ]
    .map(|draw| {
        draw(&layout, &mut canvas);
        let now = canvas.lengths();
        let added = [now[0] - before[0], now[1] - before[1]];
        before = now;
        added
    })
}

#[test]
fn the_parts_of_a_worked_example() {
    let x = [2.0, 4.0, 5.0, 7.0, 9.0, 10.0, 12.0, 0.0, 1.0];
    let y = [12.0, 10.0, 9.0, 7.0, 6.0, 5.0, 4.0, 2.0, 0.0];
    let points: Vec<[f64; 2]> = x.into_iter().zip(y).map(Into::into).collect();
    let terminals = Terminals::new(&points).unwrap();
    let totals = |variant| parts(&terminals, variant).map(|[vertical, level]| vertical + level);
    assert_eq!(totals(Variant::Plain), [38.0, 10.0, 11.0, 4.0]);
    assert_eq!(totals(Variant::Refined), [38.0, 3.0, 10.0, 1.0]);
}

#[test]
fn crossings_and_outlines_are_bounded_by_the_cover() {
    // Entering the pool once spares each small set the wait for a thread.
    rayon::scope(|_| {
        let (mut hull_sets, mut others) = (0, 0);
        for points in inputs::sets(1500, 40).chain(inputs::grid_subsets()) {
            let terminals = Terminals::new(&points).unwrap();
            let is_hull_set = terminals.is_hull_set();
            *if is_hull_set {
                &mut hull_sets
            } else {
                &mut others
            } += 1;
            let [plain, refined] = [Variant::Plain, Variant::Refined].map(|v| parts(&terminals, v));
            assert_eq!(plain[0], refined[0], "{points:?}");
            let tight = if is_hull_set { 1.0 } else { 2.0 };
            for ([cover, crossings, outlines, _], factor) in [(plain, 2.0), (refined, tight)] {
                for axis in 0..2 {
                    assert!(
                        crossings[axis] + outlines[axis] <= factor * cover[axis],
                        "{points:?}"
                    );
                }
            }
        }
        assert!(hull_sets > 1000 && others > 1000);
    });
}
