use chainage_core::{Aim, Goal, Monitor};
use rayon::ThreadPoolBuilder;

use super::for_seeds;
use super::shapes::Dice;
use crate::isa::Isa;
use crate::solve::solve_with;

#[test]
fn vector_code_on_any_threads_matches_scalar_code_on_one() {
    fn check<const D: usize>(seed: u64) {
        let mut dice = Dice::new(seed);
        let len = if seed % 12 == 3 {
            20_000
        } else {
            40 + dice.below(700)
        };
        let paths = dice.paths::<D>(len);
        let pinned = dice.pinned(&paths);
        let points = len / 2 - dice.below(len / 3);
        let aims = [
            Aim::FewestPoints,
            Aim::LeastDilation(points),
            Aim::LeastLoss(points),
            Aim::WithinLoss(0.02),
        ];
        let pool = |threads| {
            ThreadPoolBuilder::new()
                .num_threads(threads)
                .build()
                .unwrap()
        };
        let (one, several) = (pool(1), pool(3));
        for aim in aims {
            let (dilation, offset) = (aim == Aim::FewestPoints, len < 1000 && dice.below(3) == 0);
            let goal = Goal::new(aim, dice.limits(&paths[0], dilation, offset)).unwrap();
            let solve = |isa| solve_with(isa, &pinned, &goal, &Monitor::new());
            let expected = one.install(|| solve(Isa::Scalar));
            for isa in Isa::available() {
                assert_eq!(
                    several.install(|| solve(isa)),
                    expected,
                    "seed {seed}, {isa:?}, {goal:?}"
                );
            }
        }
    }
    for_seeds!(14, check);
}
