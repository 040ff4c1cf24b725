//! KML. Each line, ring and `gx:Track` is a path, and each placemark a feature.

mod read;
mod tuples;
mod write;

pub(crate) use read::read;
pub(crate) use write::write;

use crate::error::Parsed;
use crate::properties::Properties;
use crate::xml::Xml;

/// A placemark's `name`, `description` and extended data.
pub(crate) fn properties(placemark: &str) -> Parsed<Properties> {
    let mut properties = Vec::new();
    gather(&mut Xml::new(placemark), None, &mut properties)?;
    Ok(properties)
}

fn gather(xml: &mut Xml, data: Option<String>, properties: &mut Properties) -> Parsed<()> {
    while let Some(element) = xml.child()? {
        let name = match element.name {
            "Placemark" | "ExtendedData" | "SchemaData" | "Data" => {
                gather(xml, element.attribute("name"), properties)?;
                continue;
            }
            "SimpleData" => element.attribute("name"),
            "value" => data.clone(),
            "name" | "description" | "address" => Some(element.name.to_owned()),
            _ => None,
        };
        match name {
            Some(name) => properties.push((name, Some(xml.text()?.into_owned()))),
            None => xml.skip()?,
        }
    }
    Ok(())
}
