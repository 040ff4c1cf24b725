//! GeoJSON, as one value or as a sequence of them. Each line and each ring is a path.

mod arrays;
mod read;
mod write;

pub(crate) use read::read;
pub(crate) use write::{regroup, write};

use crate::error::Parsed;
use crate::json::Json;
use crate::properties::Properties;

/// What may stand between values: space, padding, the record separator of RFC 8142, and the
/// byte-order marks of files that were joined.
pub(crate) fn is_filler(letter: char) -> bool {
    letter.is_ascii_whitespace() || matches!(letter, '\0' | '\x1A' | '\x1E' | '\u{feff}')
}

/// Moves to the next value at the top of the file, and says whether there is one.
fn next_value(json: &mut Json) -> bool {
    let rest = json.text[json.at..].trim_start_matches(is_filler);
    json.at = json.text.len() - rest.len();
    !rest.is_empty()
}

/// Whether the first line is a whole value, and another follows.
pub(crate) fn is_a_sequence(text: &str) -> bool {
    let Some((first, rest)) = text.split_once('\n') else {
        return false;
    };
    first.trim_end().ends_with('}') && rest.trim_start_matches(is_filler).starts_with('{')
}

/// A feature's properties, and then its `id`.
pub(crate) fn properties(feature: &str) -> Parsed<Properties> {
    let (mut properties, mut id) = (Vec::new(), None);
    Json::new(feature).object(|json, key| match &*key {
        "properties" if json.peek() == Some(b'{') => json.object(|json, key| {
            properties.push((key.into_owned(), json.value_text()?.map(Into::into)));
            Ok(())
        }),
        "id" => json.value_text().map(|value| id = value),
        _ => json.skip().map(drop),
    })?;
    properties.extend(id.map(|id| ("id".into(), Some(id.into()))));
    Ok(properties)
}
