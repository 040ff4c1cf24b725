//! Stored values come back equal, and pass the constructors' checks.
#![cfg(feature = "serde")]

use std::fmt::Debug;

use chainage_core::{Aim, Goal, Kept, Limits, Polyline, Solution};
use serde::Serialize;
use serde::de::DeserializeOwned;

fn assert_stored_as<T: Serialize + DeserializeOwned + PartialEq + Debug>(value: T, json: &str) {
    assert_eq!(serde_json::to_string(&value).unwrap(), json);
    assert_eq!(serde_json::from_str::<T>(json).unwrap(), value);
}

fn assert_refused<T: DeserializeOwned + Debug>(json: &str, reason: &str) {
    let message = serde_json::from_str::<T>(json).unwrap_err().to_string();
    assert!(message.contains(reason), "{message}");
}

#[test]
fn stored_forms_stay_the_same() {
    assert_stored_as(
        Polyline::new([[0.0, 1.0], [2.0, 3.5]]).unwrap(),
        "[[0.0,1.0],[2.0,3.5]]",
    );
    assert_stored_as(
        Goal::new(
            Aim::LeastLoss(500),
            Limits::new().with_offset(10.0).unwrap(),
        )
        .unwrap(),
        r#"{"aim":{"LeastLoss":500},"limits":{"dilation":null,"offset":10.0,"slack":0.0}}"#,
    );
    assert_stored_as(
        Solution::new(vec![Kept::new(vec![0, 4]).unwrap()])
            .with_least_loss(0.5)
            .unwrap(),
        r#"{"kept":[[0,4]],"least_loss":0.5}"#,
    );
}

#[test]
fn deserialising_validates() {
    assert_refused::<Polyline<2>>("[[0,0],[1e300,0]]", "vertex 1");
    assert_refused::<Polyline<2>>("[[0,0,0]]", "3 coordinates, not 2");
    assert_refused::<Limits>(r#"{"dilation":0.5,"slack":0}"#, "at least 1");
    assert_refused::<Goal>(
        r#"{"aim":{"LeastLoss":1},"limits":{"slack":0}}"#,
        "at least 2",
    );
    assert_refused::<Solution>(r#"{"kept":[[0,2,2]]}"#, "must rise");
    assert_refused::<Solution>(r#"{"kept":[],"least_loss":2}"#, "from 0 to 1");
}
