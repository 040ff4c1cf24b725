use std::io;

/// Why a file could not be read or written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The input could not be opened or read.
    #[error("cannot read {file}: {cause}")]
    #[non_exhaustive]
    Read {
        /// The input's name.
        file: String,
        /// What the system said.
        cause: io::Error,
    },
    /// The input is damaged, ambiguous or past a limit, or lacks what was asked for.
    #[error("{file}{}: {cause}", line.map(|line| format!(", line {line}")).unwrap_or_default())]
    #[non_exhaustive]
    Invalid {
        /// The input's name.
        file: String,
        /// The line at fault, counted from 1.
        line: Option<usize>,
        /// What is wrong.
        cause: String,
    },
    /// No format has this name.
    #[error("there is no format '{0}'; the formats are {all}", all = crate::format::names())]
    UnknownFormat(String),
    /// The document cannot be written in the format that was asked for.
    #[error("{0}")]
    Unwritable(String),
    /// The caller's indices or values do not fit the document.
    #[error("{0}")]
    Mismatch(String),
    /// The output did not take the bytes.
    #[error(transparent)]
    Write(#[from] io::Error),
}

/// A reader's error, before it is given a file name and a line.
#[derive(Debug)]
pub(crate) struct Fault(Box<(Option<usize>, String)>);

pub(crate) type Parsed<T> = Result<T, Fault>;

impl Fault {
    #[cold]
    pub(crate) fn new(cause: impl Into<String>) -> Self {
        Self(Box::new((None, cause.into())))
    }

    #[cold]
    pub(crate) fn at(offset: usize, cause: impl Into<String>) -> Self {
        Self(Box::new((Some(offset), cause.into())))
    }

    pub(crate) fn in_file(self, file: &str, text: &str) -> Error {
        let (offset, cause) = *self.0;
        Error::Invalid {
            file: file.to_owned(),
            line: offset.map(|offset| line_at(text, offset)),
            cause,
        }
    }
}

/// The line of a byte, counted from 1. A line ends in LF, CRLF or a lone CR.
pub(crate) fn line_at(text: &str, offset: usize) -> usize {
    let bytes = text.as_bytes();
    let ends = memchr::memchr2_iter(b'\n', b'\r', &bytes[..offset.min(bytes.len())]);
    1 + ends.filter(|&at| !bytes[at..].starts_with(b"\r\n")).count()
}

/// A file's text as a message shows it: in quotes, short, and with nothing a terminal would obey.
pub(crate) fn quoted(text: &str) -> String {
    const SHOWN: usize = 40;
    let mut shown = String::from("'");
    for (count, letter) in text.chars().enumerate() {
        if count == SHOWN {
            shown.push('…');
            break;
        } else if letter.is_control() {
            shown.extend(letter.escape_default());
        } else {
            shown.push(letter);
        }
    }
    shown + "'"
}

/// The first few of some texts from a file, for a message.
pub(crate) fn listed<T: AsRef<str>>(texts: impl IntoIterator<Item = T>) -> String {
    let mut texts = texts.into_iter();
    let first = texts.by_ref().take(12);
    let shown: Vec<_> = first.map(|text| quoted(text.as_ref())).collect();
    match texts.count() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}

/// "1 row" or "2 rows".
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
