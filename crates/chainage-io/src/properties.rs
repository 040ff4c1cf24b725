//! The properties of features, which are parsed only when one is asked for.

use crate::content::Feature;
use crate::error::{Fault, Parsed, listed, quoted};
use crate::formats::{geojson, kml, table};
use crate::{Document, Format};

/// Each property's name and value.
pub(crate) type Properties = Vec<(String, Option<String>)>;

pub(crate) fn values(document: &Document, wanted: &str) -> Parsed<Vec<Option<String>>> {
    let lower = wanted.to_lowercase();
    let mut others: Vec<String> = Vec::new();
    let mut found = false;
    let mut values = Vec::new();
    for feature in &document.content.features {
        let mut properties = of(document, feature)?;
        properties.extend(feature.name.clone().map(|name| ("name".into(), Some(name))));
        let names = || properties.iter().map(|(name, _)| name);
        let place = names().position(|name| name == wanted);
        let place = place.or_else(|| names().position(|name| name.to_lowercase() == lower));
        if !found && others.len() < properties.len() {
            others = names().cloned().collect();
        }
        found |= place.is_some();
        values.push(place.and_then(|place| properties.swap_remove(place).1));
    }
    if found || values.is_empty() {
        return Ok(values);
    }
    // Those that resemble the wanted name come first.
    others.sort_by_key(|name| !name.to_lowercase().contains(&lower));
    others.dedup();
    let there = if others.is_empty() {
        "none".into()
    } else {
        listed(&others)
    };
    let wanted = quoted(wanted);
    Err(Fault::new(format!(
        "no feature has the property {wanted}; they have {there}"
    )))
}

fn of(document: &Document, feature: &Feature) -> Parsed<Properties> {
    let written = &document.text[feature.properties.clone()];
    match (document.format, &document.content.table) {
        _ if written.is_empty() => Ok(Vec::new()),
        (_, Some(layout)) => table::properties(written, layout),
        (Format::Kml | Format::Kmz, _) => kml::properties(written),
        _ => geojson::properties(written),
    }
}
