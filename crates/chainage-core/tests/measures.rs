//! The measures and the checks at the door.

use chainage_core::{Aim, Error, Goal, Kept, Limits, Measures, Monitor, Pinned, Polyline};

fn assert_close(found: f64, expected: f64) {
    assert!((found - expected).abs() < 1e-9, "{found} is not {expected}");
}

#[test]
fn an_edge_has_dilation_loss_and_offset() {
    let path = Polyline::new([[0.0, 0.0], [4.0, 3.0], [8.0, 0.0]]).unwrap();
    let edge = path.edge(0, 2).unwrap();
    assert_eq!(path.chainage(), [0.0, 5.0, 10.0]);
    assert_close(edge.dilation(0.0), 1.25);
    assert_close(edge.dilation(1.0), 1.125);
    assert_eq!(edge.dilation(2.0), 1.0);
    assert_close(edge.lost(), 2.0);
    assert_close(edge.offset(), 3.0);
    assert!(path.edge(1, 1).is_none() && path.edge(2, 1).is_none() && path.edge(0, 3).is_none());
}

#[test]
fn offset_is_measured_to_the_segment() {
    let turnaround = Polyline::new([[0.0], [100.0], [30.0]]).unwrap();
    assert_close(turnaround.edge(0, 2).unwrap().offset(), 70.0);
}

#[test]
fn an_edge_that_meets_a_limit_exactly_passes() {
    let path = Polyline::new([[0.1, 0.7], [0.5, 1.0], [0.9, 0.7]]).unwrap();
    let edge = path.edge(0, 2).unwrap();
    let limits = |dilation, offset| Limits::new().with_dilation(dilation)?.with_offset(offset);
    assert!(limits(1.25, 0.3).unwrap().allows(edge));
    assert!(!limits(1.249_999_999, 0.3).unwrap().allows(edge));
    assert!(!limits(1.25, 0.299_999_999).unwrap().allows(edge));
}

#[test]
fn collinear_and_repeated_points_cost_nothing() {
    let vertex = |i: u32| [6.4e6 + 0.1 * f64::from(i / 2), 0.3 * f64::from(i / 2)];
    let path = Polyline::new((0..100_000).map(vertex).collect::<Vec<_>>()).unwrap();
    let measures = path.measure(&[0, 99_999], 0.0).unwrap();
    assert_eq!(
        (measures.dilation, measures.lost, measures.offset),
        (1.0, 0.0, 0.0)
    );
}

#[test]
fn chainage_does_not_drift() {
    let vertex = |i: u32| [0.1 * f64::from(i % 2)];
    let path = Polyline::new((0..=1_000_000).map(vertex).collect::<Vec<_>>()).unwrap();
    assert_eq!(path.length(), 0.1 * 1e6);
}

#[test]
fn a_zero_chord_that_drops_length_has_infinite_dilation() {
    let path = Polyline::new([[0.0], [1.0], [0.0], [0.0]]).unwrap();
    assert_eq!(path.edge(0, 2).unwrap().dilation(0.0), f64::INFINITY);
    assert_eq!(path.edge(2, 3).unwrap().dilation(0.0), 1.0);
}

#[test]
fn measures_add_up_over_paths() {
    let bend = Polyline::new([[0.0, 0.0], [4.0, 3.0], [8.0, 0.0]]).unwrap();
    let line = Polyline::new([[0.0, 0.0], [30.0, 0.0]]).unwrap();
    let empty = Polyline::<2>::new([]).unwrap();
    assert_eq!(empty.measure(&[], 0.0), Ok(Measures::default()));
    let both = bend
        .measure(&[0, 2], 0.0)
        .unwrap()
        .and(line.measure(&[0, 1], 0.0).unwrap());
    assert_close(both.loss(), 0.05);
    assert_close(both.dilation, 1.25);
}

#[test]
fn bad_coordinates_are_named() {
    let refusal = |bad: f64| Polyline::new([[0.0, 0.0], [1.0, bad]]).unwrap_err();
    assert_eq!(refusal(f64::NAN), Error::NotFinite { vertex: 1 });
    assert_eq!(refusal(f64::NEG_INFINITY), Error::NotFinite { vertex: 1 });
    assert_eq!(refusal(-1e200), Error::TooLarge { vertex: 1 });
    assert_eq!(Polyline::new([[0.0], [1e-200]]), Err(Error::TooSmall));
}

#[test]
fn bad_goals_are_refused() {
    for bad in [f64::NAN, f64::INFINITY, -1.0] {
        assert!(matches!(
            Limits::new().with_dilation(bad),
            Err(Error::Dilation(_))
        ));
        assert!(matches!(
            Limits::new().with_offset(bad),
            Err(Error::Offset(_))
        ));
        assert!(matches!(
            Limits::new().with_slack(bad),
            Err(Error::Slack(_))
        ));
        assert!(matches!(
            Goal::new(Aim::WithinLoss(bad), Limits::new()),
            Err(Error::Loss(_))
        ));
    }
    assert_eq!(
        Limits::new().with_dilation(0.99),
        Err(Error::Dilation(0.99))
    );
    assert_eq!(
        Goal::new(Aim::LeastLoss(1), Limits::new()),
        Err(Error::Points(1))
    );
    assert_eq!(
        Goal::new(Aim::LeastDilation(0), Limits::new()),
        Err(Error::Points(0))
    );
}

#[test]
fn bad_indices_are_refused() {
    let path = Polyline::new([[0.0], [1.0], [2.0]]).unwrap();
    for kept in [&[][..], &[0, 1], &[1, 2], &[0, 1, 1, 2], &[0, 3]] {
        assert_eq!(path.measure(kept, 0.0), Err(Error::NotAResult));
    }
    assert_eq!(Kept::new(vec![0, 2, 1]), Err(Error::NotAResult));
    let refusal = Pinned::new(&path).with_pins(&[3]).unwrap_err();
    assert_eq!(
        refusal,
        Error::PinOutOfRange {
            pin: 3,
            vertices: 3
        }
    );
}

#[test]
fn pins_cut_a_path_into_stretches() {
    let path = Polyline::new([[0.0]; 6]).unwrap();
    let pinned = Pinned::new(&path).with_pins(&[4, 1, 4, 5]).unwrap();
    assert_eq!(
        pinned.stretches().collect::<Vec<_>>(),
        [0..=1, 1..=4, 4..=5]
    );
}

#[test]
fn a_monitor_counts_work_until_it_is_cancelled() {
    let monitor = Monitor::new();
    monitor.expect(8);
    assert_eq!((monitor.advance(2), monitor.progress()), (Ok(()), 0.25));
    monitor.cancel();
    assert_eq!(monitor.advance(0), Err(Error::Cancelled));
}
