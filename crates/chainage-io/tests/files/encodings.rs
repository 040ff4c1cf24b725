use crate::examples;
use crate::support::*;

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

#[test]
fn output_keeps_the_encoding_of_the_input() {
    let encodings: [fn(&str) -> Vec<u8>; 6] = [
        |text| format!("\u{feff}{text}").into(),
        |text| utf16(&format!("\u{feff}{text}"), u16::to_le_bytes),
        |text| utf16(&format!("\u{feff}{text}"), u16::to_be_bytes),
        |text| utf16(text, u16::to_le_bytes),
        |text| utf16(text, u16::to_be_bytes),
        |text| encoding_rs::WINDOWS_1252.encode(text).0.into(),
    ];
    for (name, text) in examples::texts() {
        for encode in encodings {
            let document = read(name, encode(text));
            assert_eq!(lines(&document), lines(&read(name, text)), "{name}");
            let written = write(&document, &keeping(&document, |_| false), None).0;
            if !name.contains("polyline") {
                assert!(written == encode(&ends_only(name, text)), "{name}");
            }
        }
    }
}

#[test]
fn names_are_decoded_as_declared_or_as_detected() {
    let gpx = |label, name| {
        format!("<?xml version='1.0' encoding='{label}'?><gpx><rte><name>{name}</name></rte></gpx>")
    };
    for (label, charset, name) in [
        ("ISO-8859-2", encoding_rs::ISO_8859_2, "Łódź"),
        ("Shift_JIS", encoding_rs::SHIFT_JIS, "表参道"),
        (
            "UTF-8",
            encoding_rs::WINDOWS_1252,
            "Große Runde über die Höhe",
        ),
        ("UTF-8", encoding_rs::WINDOWS_1251, "Прогулка вдоль реки"),
        ("ISO-8859-1", encoding_rs::UTF_8, "Café"),
    ] {
        let bytes = charset.encode(&gpx(label, name)).0.into_owned();
        let document = read("a.gpx", bytes.clone());
        assert_eq!(document.feature_name(0), Some(name));
        assert_eq!(write(&document, &[vec![]], None).0, bytes);
    }
}

#[test]
fn bytes_that_fit_no_encoding_survive() {
    let bytes = b"<?xml version='1.0' encoding='Shift_JIS'?><gpx><rte><name>\xC3\xA9\xFF\x81</name></rte></gpx>";
    assert_eq!(write(&read("a.gpx", bytes), &[vec![]], None).0, bytes);
}

#[test]
fn a_name_cut_inside_a_letter_does_not_garble_the_others() {
    let bytes = [
        "<gpx><rte><name>Größe</name></rte><rte><name>M".as_bytes(),
        b"\xC3</name></rte></gpx>",
    ]
    .concat();
    let document = read("a.gpx", bytes.clone());
    assert_eq!(document.feature_name(0), Some("Größe"));
    assert_eq!(write(&document, &[vec![], vec![]], None).0, bytes);
}
