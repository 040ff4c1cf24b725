//! Walks XML element by element, knowing where each stands in the text.

use std::borrow::Cow;

use quick_xml::Reader;
use quick_xml::events::Event;
use quick_xml::events::attributes::Attributes;

use crate::content::Span;
use crate::error::{Fault, Parsed, quoted};
use crate::{limits, number};

pub(crate) struct Xml<'a> {
    text: &'a str,
    reader: Reader<&'a [u8]>,
    depth: usize,
    /// Where the last tag that was read begins.
    tag_start: usize,
}

/// A start tag. Its content must be read or skipped before its next sibling.
pub(crate) struct Element<'a> {
    /// The name without its namespace prefix.
    pub name: &'a str,
    pub start: usize,
    attributes: &'a str,
}

impl<'a> Element<'a> {
    /// Each attribute's name without prefix, and its value as written.
    pub(crate) fn attributes(&self) -> impl Iterator<Item = Parsed<(&'a str, Cow<'a, str>)>> {
        let start = self.start;
        let mut attributes = Attributes::new(self.attributes, 0);
        attributes.with_checks(false);
        attributes.map(move |attribute| match attribute {
            Ok(attribute) => Ok((local(attribute.key.0), attribute.value)),
            Err(_) => Err(Fault::at(
                start,
                "an attribute is not written name=\"value\"",
            )),
        })
    }

    pub(crate) fn attribute(&self, wanted: &str) -> Option<String> {
        let mut attributes = self.attributes().map_while(Result::ok);
        let (_, value) = attributes.find(|(name, _)| *name == wanted)?;
        Some(decode(&value).into_owned())
    }
}

#[inline]
fn local(name: &str) -> &str {
    let colon = name.bytes().position(|byte| byte == b':');
    colon.map_or(name, |colon| &name[colon + 1..])
}

impl<'a> Xml<'a> {
    pub(crate) fn new(text: &'a str) -> Self {
        let mut reader = Reader::from_str(text);
        let config = reader.config_mut();
        config.expand_empty_elements = true;
        config.allow_dangling_amp = true;
        config.trim_text_start = true;
        Self {
            text,
            reader,
            depth: 0,
            tag_start: 0,
        }
    }

    /// Calls `read` inside each root element, which must be named one of `names`. Files that
    /// were joined end to end have several.
    pub(crate) fn roots(
        &mut self,
        names: &[&str],
        mut read: impl FnMut(&mut Self, &Element<'a>) -> Parsed<()>,
    ) -> Parsed<()> {
        let mut found = false;
        while let Some(root) = self.child()? {
            if !names.contains(&root.name) {
                let (name, wanted) = (quoted(root.name), names[0]);
                let cause = format!("the root element is {name}, not '{wanted}'");
                return Err(Fault::at(root.start, cause));
            }
            read(self, &root)?;
            found = true;
        }
        let missing = || Fault::new(format!("there is no <{}> element", names[0]));
        found.then_some(()).ok_or_else(missing)
    }

    fn position(&self) -> usize {
        // The reader skips a second byte-order mark without counting it.
        self.text.len() - self.reader.get_ref().len()
    }

    /// The next child of the open element, or `None` once that has ended.
    pub(crate) fn child(&mut self) -> Parsed<Option<Element<'a>>> {
        loop {
            let event = self.reader.read_event();
            let end = self.position();
            match event {
                Ok(Event::Start(tag)) => {
                    let closing = if self.text.as_bytes()[end - 2] == b'/' {
                        2
                    } else {
                        1
                    };
                    let inside = &self.text[end - closing - tag.len()..end - closing];
                    self.tag_start = end - closing - tag.len() - 1;
                    self.depth += 1;
                    if self.depth > limits::DEPTH {
                        return Err(limits::too_deep(self.tag_start));
                    }
                    let (name, attributes) = inside.split_at(tag.name().0.len());
                    return Ok(Some(Element {
                        name: local(name),
                        start: self.tag_start,
                        attributes,
                    }));
                }
                Ok(Event::End(_)) => {
                    self.depth -= 1;
                    return Ok(None);
                }
                Ok(Event::Eof) if self.depth == 0 => return Ok(None),
                Ok(Event::Eof) => return Err(Fault::at(end, "the file is cut short")),
                Ok(_) => {}
                Err(error) => return Err(self.fault(&error)),
            }
        }
    }

    #[cold]
    fn fault(&self, error: &quick_xml::Error) -> Fault {
        let offset = self.reader.error_position() as usize;
        let said = error.to_string();
        let said: String = said.chars().filter(|c| !c.is_control()).take(160).collect();
        match error {
            quick_xml::Error::Syntax(_) if self.position() == self.text.len() => {
                Fault::at(offset, format!("the file is cut short ({said})"))
            }
            _ => Fault::at(offset, format!("the XML is broken ({said})")),
        }
    }

    /// Reads to the end of the open element.
    pub(crate) fn skip(&mut self) -> Parsed<()> {
        let depth = self.depth;
        while self.depth >= depth {
            self.child()?;
        }
        Ok(())
    }

    /// Reads to the end of the open element, and gives its content as written.
    pub(crate) fn inner(&mut self) -> Parsed<Span> {
        let start = self.position();
        self.skip()?;
        let written = &self.text.as_bytes()[start..self.position()];
        let length = written.iter().rposition(|&byte| byte == b'<');
        Ok(start..start + length.unwrap_or(0))
    }

    /// Reads the open element as text.
    pub(crate) fn text(&mut self) -> Parsed<Cow<'a, str>> {
        Ok(decode(&self.text[self.inner()?]))
    }

    /// Reads the open element as a number; NaN if it holds none.
    pub(crate) fn number(&mut self) -> Parsed<f64> {
        let written = &self.text[self.inner()?];
        let value = number::parse(written).or_else(|| number::parse_typed(&decode(written)));
        Ok(value.unwrap_or(f64::NAN))
    }

    /// The span of an element that has just ended, with the white space before it.
    pub(crate) fn span_of(&self, element: &Element) -> Span {
        self.text[..element.start].trim_ascii_end().len()..self.position()
    }
}

/// Written content as plain, trimmed text. Only XML's own five entities and numbered characters
/// are resolved; any other entity stays as it is written.
pub(crate) fn decode(written: &str) -> Cow<'_, str> {
    if !written.bytes().any(|byte| byte == b'&' || byte == b'<') {
        return written.trim().into();
    }
    let mut reader = Reader::from_str(written);
    reader.config_mut().allow_dangling_amp = true;
    let mut plain = String::new();
    loop {
        match reader.read_event() {
            Ok(Event::Text(text)) => plain.push_str(&text),
            Ok(Event::CData(text)) => plain.push_str(&text),
            Ok(Event::GeneralRef(name)) => {
                match (
                    name.resolve_char_ref(),
                    quick_xml::escape::resolve_xml_entity(&name),
                ) {
                    (Ok(Some(letter)), _) => plain.push(letter),
                    (_, Some(text)) => plain.push_str(text),
                    _ => plain.extend(["&", &name, ";"]),
                }
            }
            Ok(Event::Eof) | Err(_) => return plain.trim().to_owned().into(),
            Ok(_) => {}
        }
    }
}

pub(crate) const DECLARATION: &str = r#"<?xml version="1.0" encoding="UTF-8"?>"#;

/// A whole element that holds text, or nothing if there is no text. Characters that XML cannot
/// hold become U+FFFD.
pub(crate) fn text_element(name: &str, text: Option<&str>) -> String {
    let forbidden = |letter| {
        matches!(letter, '\0'..='\x1F' | '\u{fffe}' | '\u{ffff}')
            && !matches!(letter, '\t' | '\n' | '\r')
    };
    text.map_or(String::new(), |text| {
        let text = text.replace(forbidden, "\u{fffd}");
        format!("<{name}>{}</{name}>", quick_xml::escape::escape(&text))
    })
}
