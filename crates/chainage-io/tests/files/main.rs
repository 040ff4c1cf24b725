//! Reads and writes files through the public interface.

mod archives;
mod binary;
mod conversion;
mod damage;
mod encodings;
mod examples;
mod geojson_files;
mod samples;
mod support;
mod tables;
mod text_geometries;
mod xml_files;
