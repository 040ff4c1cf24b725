//! The figures of a result that has lost an end of its path.

use chainage_core::Polyline;

use crate::metric::{distance, squared_distance_to_edge};
use crate::report::Measured;
use crate::{Metric, Path};

/// Measures the vertices `kept`, counted from `from`. The first edge also replaces all before it,
/// and the last edge all after it.
pub(super) fn measure<const D: usize>(
    path: &Path<'_>,
    line: &Polyline<D>,
    from: usize,
    kept: &[usize],
    metric: Metric,
    slack: f64,
) -> Measured {
    let kept: Vec<_> = kept.iter().map(|vertex| from + vertex).collect();
    let Measured {
        mut report,
        mut measures,
    } = Measured::new(path, line, &kept, metric, slack);
    let (vertices, chainage, last) = (line.vertices(), line.chainage(), kept.len() - 1);
    measures.lost += chainage[kept[0]] + (line.length() - chainage[kept[last]]);
    for [a, b] in [[0, last.min(1)], [last.saturating_sub(1), last]] {
        let start = if a == 0 { 0 } else { kept[a] };
        let end = if b == last { line.len() - 1 } else { kept[b] };
        let (from, to) = (vertices[kept[a]], vertices[kept[b]]);
        let replaced = chainage[end] - chainage[start] - slack - line.allowance();
        let dilation = replaced / distance(&from, &to);
        if dilation > measures.dilation {
            (measures.dilation, report.worst_edge) = (dilation, Some([kept[a], kept[b]]));
        }
        let offsets = vertices[start..=end].iter();
        let offsets = offsets.map(|vertex| squared_distance_to_edge(vertex, from, to));
        let offset = offsets.fold(0.0, f64::max).sqrt() - line.allowance();
        measures.offset = measures.offset.max(offset);
    }
    (report.loss, report.dilation, report.offset) =
        (measures.loss(), measures.dilation, measures.offset);
    Measured { report, measures }
}
