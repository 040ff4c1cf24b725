//! Writes a document's own text, less the spans of its dropped vertices.

use std::io::{self, Write};

use crate::Document;
use crate::content::Span;

pub(crate) fn write(document: &Document, kept: &[&[usize]], out: &mut dyn Write) -> io::Result<()> {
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

    let (text, encoding) = (&document.text, document.encoding);
    out.write_all(encoding.mark())?;
    let mut copied = 0;
    for cut in cuts {
        encoding.write(&text[copied..cut.start], out)?;
        copied = cut.end;
    }
    encoding.write(&text[copied..], out)
}

fn add_cuts(cuts: &mut Vec<Span>, spans: &[Span], kept: &[usize]) {
    for edge in kept.windows(2) {
        for span in &spans[edge[0] + 1..edge[1]] {
            match cuts.last_mut() {
                Some(last) if last.end == span.start => last.end = span.end,
                _ => cuts.push(span.clone()),
            }
        }
    }
}
