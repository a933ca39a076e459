use crate::samples::*;
use spautocor_core::Error;
use spautocor_core::files::{dbf, gal, gwt, swm, text};

#[test]
fn a_gal_file_gives_back_its_graph_in_every_dress() {
    for seed in 0..20 {
        let graph = random_graph(&mut stream(seed), 25, 0.08, true);
        let names: Vec<String> = (0..25).map(|site| format!("\u{e9}0{site}")).collect();
        let ids: Vec<&str> = names.iter().map(String::as_str).collect();
        let plain = String::from_utf8(gal::format("0 25 layer id", &graph, &ids, "\n").unwrap()).unwrap();
        let dressed = [
            plain.replace('\n', "\r\n"),
            plain.replace('\n', "\r"),
            plain.replace("\n\n", "\n"),
            plain.replace(' ', " \t"),
        ];
        let wide =
            |bytes: fn(u16) -> [u8; 2]| format!("\u{feff}{plain}").encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
        for bytes in dressed.map(String::into_bytes).into_iter().chain([wide(u16::to_le_bytes), wide(u16::to_be_bytes)])
        {
            let text = text::decode(&bytes).unwrap();
            let listing = gal::parse(&text).unwrap();
            let site = |id: &u32| names.iter().position(|name| name == listing.ids[*id as usize]).unwrap();
            assert!(graph.links().eq(listing.from.iter().map(site).zip(listing.to.iter().map(site))));
        }
    }
}

#[test]
fn a_damaged_file_is_read_whole_or_refused_at_a_line() {
    let samples = ["0 3 a b\n1 1\n2\n2 2\n1 3\n3 0\n\n", "3\n1 2 0.5\n2 1 1e3\n"];
    let mut refusals = 0;
    for seed in 0..20_000 {
        let (mut stream, is_gal) = (stream(seed), seed % 2 == 0);
        let mut bytes = samples[usize::from(!is_gal)].as_bytes().to_vec();
        for _ in 0..=stream.below(3) {
            let (at, byte) =
                (stream.below(bytes.len() as u32) as usize, b"0129 \n\r\t-.e\0\xff\xfe\xc3"[stream.below(15) as usize]);
            match stream.below(3) {
                0 => bytes[at] = byte,
                1 => bytes.insert(at, byte),
                _ => bytes.truncate(at + 1),
            }
        }
        let outcome = text::decode(&bytes).and_then(|text| {
            let listing = if is_gal { gal::parse(&text) } else { gwt::parse(&text) }?;
            assert_eq!(
                if is_gal { listing.header.regions } else { listing.from.len() },
                listing.records.len() + listing.values.len()
            );
            Ok(())
        });
        if let Err(error) = outcome {
            assert!(matches!(error, Error::File { line: 1..=12, .. }), "{error}");
            refusals += 1;
        }
    }
    assert!((10_000..19_900).contains(&refusals), "{refusals}");
}

#[test]
fn a_damaged_table_or_matrix_is_read_whole_or_refused() {
    let table =
        gwt::LinkTable { from: &[0, 1], to: &[1, 0], value: &[0, 1], ids: &["7", "12"], values: &["0.5", "1e-30"] };
    let integers = |values: &[i32]| values.iter().flat_map(|value| value.to_le_bytes()).collect::<Vec<u8>>();
    let half = 0.5f64.to_le_bytes().repeat(2);
    let matrix = [b"ID;Unknown\n".to_vec(), integers(&[2, 0, 7, 1, 12]), half.clone(), integers(&[12, 1, 7]), half];
    let samples = [
        dbf::format(None, ["ID", "NID", "WEIGHT"], &table).unwrap(),
        matrix.concat(),
        gwt::format("", &table).unwrap(),
    ];
    let read = |format: usize, bytes: &[u8]| match format {
        0 => dbf::parse(bytes).map(|listing| (listing.to.len(), listing.values)),
        1 => swm::parse(bytes).map(|matrix| (matrix.counts.iter().sum::<u32>() as usize, matrix.weights)),
        _ => gwt::parse_dat(&text::decode(bytes)?).map(|listing| (listing.to.len(), listing.values)),
    };
    for (format, sample) in samples.iter().enumerate() {
        assert_eq!(read(format, sample).unwrap().1, [0.5, if format == 1 { 0.5 } else { 1e-30 }]);
        let mut refusals = 0;
        for seed in 0..20_000 {
            let (mut stream, mut bytes) = (stream(seed), sample.clone());
            for _ in 0..=stream.below(3) {
                let at = stream.below(bytes.len() as u32) as usize;
                let byte = [0, 0xff, 0x7f, b' ', stream.below(256) as u8][stream.below(5) as usize];
                match stream.below(4) {
                    0 => bytes.insert(at, byte),
                    1 => bytes.truncate(at + 1),
                    _ => bytes[at] = byte,
                }
            }
            match read(format, &bytes) {
                Ok((links, values)) => assert!(links == values.len() && values.iter().all(|value| value.is_finite())),
                Err(Error::File { .. }) => refusals += 1,
                Err(other) => panic!("{other}"),
            }
        }
        assert!((10_000..19_900).contains(&refusals), "{refusals}");
    }
}
