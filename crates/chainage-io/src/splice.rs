//! Writes a document's own text, less the spans of its dropped vertices.

use std::io::{self, Write};

use crate::Document;
use crate::content::Span;
use crate::encoding::Encoding;

pub(crate) fn write(
    document: &Document,
    kept: &[&[usize]],
    encoding: Encoding,
    out: &mut dyn Write,
) -> io::Result<()> {
    let content = &document.content;
    let mut cuts = Vec::new();
    for (path, kept) in content.paths.iter().zip(kept) {
        let spans = &content.vertices.spans[path.vertices.clone()];
        add_cuts(&mut cuts, spans, kept);
    }
    for companion in &content.companions {
        add_cuts(&mut cuts, &companion.spans, kept[companion.path]);
    }
    cuts.sort_unstable_by_key(|cut| cut.start);

    let text = &document.text;
    out.write_all(encoding.mark())?;
    let mut copied = 0;
    for cut in cuts {
        encoding.write(&text[copied..cut.start], out)?;
        copied = cut.end;
    }
    encoding.write(&text[copied..], out)
}

/// The same text, in memory.
pub(crate) fn text(document: &Document, kept: &[&[usize]]) -> io::Result<String> {
    let mut bytes = Vec::new();
    write(document, kept, Encoding::UTF_8, &mut bytes)?;
    String::from_utf8(bytes).map_err(io::Error::other)
}

fn add_cuts(cuts: &mut Vec<Span>, spans: &[Span], kept: &[usize]) {
    // A companion may end before its path does.
    for edge in kept.windows(2).take_while(|edge| edge[0] < spans.len()) {
        for span in &spans[edge[0] + 1..edge[1].min(spans.len())] {
            match cuts.last_mut() {
                Some(last) if last.end == span.start => last.end = span.end,
                _ => cuts.push(span.clone()),
            }
        }
    }
}
