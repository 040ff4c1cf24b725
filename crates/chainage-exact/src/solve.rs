use chainage_core::{Aim, Error, Goal, Kept, Limits, Monitor, Pinned, Solution};

/// Solves `goal` for all `paths` together, by a plain quadratic search.
///
/// # Errors
/// The budget cannot be met, or `monitor` was cancelled.
pub fn solve<const D: usize>(
    paths: &[Pinned<'_, D>],
    goal: &Goal,
    monitor: &Monitor,
) -> Result<Solution, Error> {
    let run = |limits: &Limits, price: Option<f64>| {
        monitor.advance(0)?;
        let (mut kept, mut points, mut lost) = (Vec::new(), 0, 0.0);
        for path in paths {
            let route = cheapest(path, limits, price);
            points += path.weight() as usize * route.len();
            lost += f64::from(path.weight()) * path.path().measure(&route, 0.0)?.lost;
            kept.push(Kept::new(route)?);
        }
        Ok::<_, Error>((Solution::new(kept), points, lost))
    };
    let limits = goal.limits();
    let weighted = |path: &Pinned<'_, D>| f64::from(path.weight()) * path.path().length();
    let length: f64 = paths.iter().map(weighted).sum();
    let (mut best, least, _) = run(limits, None)?;
    match goal.aim() {
        Aim::LeastDilation(budget) | Aim::LeastLoss(budget) if budget < least => {
            return Err(Error::BudgetTooSmall { budget, least });
        }
        Aim::LeastDilation(budget) => {
            let (mut low, mut high) = (0.0, 1.0 - 1.0 / limits.dilation().unwrap_or(1e12));
            for _ in 0..30 {
                let middle = (low + high) / 2.0;
                match run(&limits.with_dilation(1.0 / (1.0 - middle))?, None)? {
                    (found, points, _) if points <= budget => (best, high) = (found, middle),
                    _ => low = middle,
                }
            }
        }
        Aim::FewestPoints => {}
        aim => {
            let (mut low, mut high) = (length * 1e-15, length);
            for _ in 0..20 {
                let price = (low * high).sqrt();
                let (found, points, lost) = run(limits, Some(price))?;
                match aim {
                    Aim::LeastLoss(budget) if points <= budget => (best, high) = (found, price),
                    Aim::WithinLoss(share) if lost <= share * length => {
                        (best, low) = (found, price)
                    }
                    Aim::LeastLoss(_) => low = price,
                    _ => high = price,
                }
            }
        }
    }
    Ok(best)
}

/// The route with the fewest edges or, given a price for each edge, the least loss plus price.
fn cheapest<const D: usize>(
    pinned: &Pinned<'_, D>,
    limits: &Limits,
    price: Option<f64>,
) -> Vec<usize> {
    let path = pinned.path();
    let mut best = vec![(0.0, 0); path.len()];
    for stretch in pinned.stretches() {
        let mut sources = vec![*stretch.start()];
        for to in stretch.skip(1) {
            best[to].0 = f64::INFINITY;
            for edge in sources
                .iter()
                .rev()
                .map(|&from| (from, path.edge(from, to)))
            {
                let (from, Some(edge)) = edge else { continue };
                let cost = best[from].0 + price.map_or(1.0, |price| price + edge.lost());
                if cost < best[to].0 && limits.allows(edge) {
                    best[to] = (cost, from);
                }
            }
            if price.is_some() && limits.dilation().or(limits.offset()).is_none() {
                let lost = |from| path.edge(from, to).map_or(0.0, |edge| edge.lost());
                sources.retain(|&from| best[from].0 + lost(from) < best[to].0);
            }
            sources.push(to);
        }
    }
    let earlier = |&to: &usize| (to > 0).then(|| best[to].1);
    let mut route: Vec<_> = std::iter::successors(path.len().checked_sub(1), earlier).collect();
    route.reverse();
    route
}
