//! From bytes to a document: unpack, decode, find the format and call its reader.

use std::fs::File;
use std::io::Read;

use crate::error::Fault;
use crate::{Document, Error, Format, ReadOptions, encoding, formats, limits};

pub(crate) fn file(path: &std::path::Path, options: &ReadOptions) -> Result<Document, Error> {
    let name = path.display().to_string();
    let file = File::open(path).map_err(|cause| unreadable(&name, cause))?;
    let size = file.metadata().map_or(0, |metadata| metadata.len());
    bytes(to_end(file, size, &name)?, &name, options)
}

pub(crate) fn to_end(reader: impl Read, size: u64, name: &str) -> Result<Vec<u8>, Error> {
    check_size(size, name)?;
    let mut bytes = Vec::new();
    let reserved = bytes.try_reserve_exact(usize::try_from(size).unwrap_or(usize::MAX));
    reserved.map_err(|cause| unreadable(name, cause.into()))?;
    let read = reader.take(limits::INPUT + 1).read_to_end(&mut bytes);
    read.map_err(|cause| unreadable(name, cause))?;
    Ok(bytes)
}

fn unreadable(name: &str, cause: std::io::Error) -> Error {
    let file = name.to_owned();
    Error::Read { file, cause }
}

fn check_size(size: u64, name: &str) -> Result<(), Error> {
    if size <= limits::INPUT {
        return Ok(());
    }
    let limit = limits::INPUT / limits::GIB;
    Err(Fault::new(format!("the file is larger than the limit of {limit} GiB")).in_file(name, ""))
}

pub(crate) fn bytes(bytes: Vec<u8>, name: &str, _: &ReadOptions) -> Result<Document, Error> {
    check_size(bytes.len() as u64, name)?;
    let (text, encoding) = encoding::decode(bytes).map_err(|fault| fault.in_file(name, ""))?;
    let content = formats::gpx::read(&text).map_err(|fault| fault.in_file(name, &text))?;
    Ok(Document {
        text,
        encoding,
        ..Document::binary(name, Format::Gpx, content)
    })
}
