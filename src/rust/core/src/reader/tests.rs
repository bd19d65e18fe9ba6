//! Writes random tables in every dialect, and reads them back across block boundaries.

use std::io::Write;

use flate2::write::{DeflateEncoder, GzEncoder};
use flate2::{Compression, Crc};
use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

use super::*;
use crate::numeric::p_values::Scale;
use crate::stepwise::shards::ShardSummary;
use crate::{Error, Job, Result};

fn read(bytes: &[u8], layout: &Layout) -> Result<Table> {
    read_table(&Job::on_threads(2), Source::Memory(bytes), layout, Limits::default(), &mut [])
}

fn texts(strings: &[Option<String>]) -> Column {
    Column::Text(strings.iter().map(|text| text.as_deref().map(str::as_bytes)).collect())
}

fn quoted(text: &str, layout: &Layout) -> String {
    format!("\"{}\"", text.replace('"', if layout.backslash { "\\\"" } else { "\"\"" }))
}

/// A column, and its fields as they are written.
fn random_column(random: &mut Random, rows: usize, layout: &Layout) -> (Column, Vec<String>) {
    let decimal = |value: f64| {
        format!("{value:e}").replace('.', if layout.decimal_comma { "," } else { "." })
    };
    match random.gen_range(0..4) {
        0 => {
            let values: Vec<i32> = (0..rows)
                .map(|_| random.gen_range(-i32::MAX..=i32::MAX) >> random.gen_range(0..31))
                .collect();
            (Column::Integers(values.clone()), values.iter().map(i32::to_string).collect())
        }
        1 => {
            let values: Vec<f64> = (0..rows)
                .map(|_| (random.gen::<f64>() - 0.5) * 10f64.powi(random.gen_range(-300..300)))
                .collect();
            (Column::Doubles(values.clone()), values.into_iter().map(decimal).collect())
        }
        2 => {
            // Numbers, until a word in the last row makes text of them all.
            let forms = [["7", "-12"], ["1.50", "+3"], ["TRUE", "FALSE"]].choose(random).unwrap();
            let mut written: Vec<String> =
                (1..rows).map(|_| forms.choose(random).unwrap().to_string()).collect();
            written.push("X".into());
            (texts(&written.iter().cloned().map(Some).collect::<Vec<_>>()), written)
        }
        _ => {
            let parts = ["a", "\"", "\"\"", " ", "é", "7", "NA", "#", &"long".repeat(70)];
            let breaks = [char::from(layout.separator), char::from(layout.line_end)];
            let mut strings: Vec<Option<String>> = vec![Some("first".into())];
            for _ in 1..rows {
                let mut text: String =
                    (0..random.gen_range(0..5)).map(|_| *parts.choose(random).unwrap()).collect();
                if random.gen_bool(0.3) {
                    // Separators with a line break could look like rows between stray quotes.
                    text = format!("{}{}z", text.replace(' ', ""), breaks.choose(random).unwrap());
                }
                strings.push(random.gen_bool(0.9).then_some(text));
            }
            let write = |text: &Option<String>| {
                text.as_ref().map_or("NA".into(), |text| quoted(text, layout))
            };
            (texts(&strings), strings.iter().map(write).collect())
        }
    }
}

#[test]
fn random_tables_read_back_at_any_block_size() {
    for seed in 0..600 {
        let mut random = Random::seed_from_u64(seed);
        let separator = *b"\t,;| ".choose(&mut random).unwrap();
        let ending = *["\n", "\r\n", "\r"].choose(&mut random).unwrap();
        let rows = random.gen_range(1..60);
        let mut layout = Layout::new(separator, random.gen_range(3..7));
        layout.line_end = ending.as_bytes()[ending.len() - 1];
        layout.backslash = random.gen_bool(0.3);
        layout.decimal_comma = separator != b',' && random.gen_bool(0.3);
        layout.skipped_lines = 2;
        let mut columns = vec![(Column::Integers(vec![1; rows]), vec!["1".to_string(); rows])];
        columns.extend((1..layout.width).map(|_| random_column(&mut random, rows, &layout)));
        columns.shuffle(&mut random);
        let mut file = format!("\u{feff}a \"title{ending}header");
        for row in 0..rows {
            let joint =
                format!("{}{}", char::from(separator), [" ", "", ""].choose(&mut random).unwrap());
            let fields: Vec<&str> = columns.iter().map(|column| column.1[row].as_str()).collect();
            file += &ending.repeat(1 + usize::from(random.gen_bool(0.1)));
            file += &fields.join(&joint);
        }
        file += [ending, ""].choose(&mut random).unwrap();
        let expected: Vec<Column> = columns.into_iter().map(|column| column.0).collect();
        for block_bytes in [1, 7, 64, 1000, 1 << 18] {
            let table = read(file.as_bytes(), &Layout { block_bytes, ..layout });
            assert_eq!(table.map(|table| table.columns).as_ref(), Ok(&expected), "seed {seed}");
        }
    }
}

#[test]
fn a_fault_has_its_line_at_any_block_size() {
    let cases: [(&[u8], Fault); 6] = [
        (b"1,2", Fault::Ragged(2)),
        (b"1,2,3,", Fault::Ragged(4)),
        (b"1,\"open,3", Fault::OpenQuote),
        (b"\"5 prime,2,3\nx,2,3\nend\",2,3", Fault::OpenQuote),
        (b"1,caf\xe9,3", Fault::NotUtf8),
        (b"1,\0,3", Fault::ZeroByte(202)),
    ];
    let sound = b"\"a\nb\",2,3\n".repeat(20);
    for (line, fault) in cases {
        let file = [&sound[..], line, b"\n", &sound[..]].concat();
        for block_bytes in [1, 13, 1 << 18] {
            let layout = Layout { block_bytes, ..Layout::new(b',', 3) };
            assert_eq!(read(&file, &layout), Err(Error::File(fault, 40)));
        }
    }
}

#[test]
fn minus_zero_is_the_same_at_any_block_size() {
    for block_bytes in [1, 1 << 18] {
        let table = read(b"-0\n0.5\n", &Layout { block_bytes, ..Layout::new(b',', 1) }).unwrap();
        assert_eq!(format!("{:?}", table.columns), "[Doubles([0.0, 0.5])]");
    }
}

#[test]
fn a_room_of_any_size_holds_the_start_of_its_column() {
    let mut random = Random::seed_from_u64(1);
    let mut moved = 0;
    for _ in 0..2000 {
        let layout = Layout { block_bytes: random.gen_range(1..60), ..Layout::new(b',', 2) };
        let forms = ["7", "NA", "3000000000", "0.25", "1e-400", "X"];
        let mut file = String::new();
        for _ in 0..random.gen_range(1..5) {
            let [first, second] = [(); 2].map(|()| forms.choose(&mut random).unwrap());
            file += &format!("{first},{second}\n0,0\n").repeat(random.gen_range(1..20));
        }
        let mut slots = [(); 2].map(|()| vec![-1.0; random.gen_range(0..150)]);
        let mut rooms: Vec<_> = slots.iter_mut().map(|slots| Room::new(slots)).collect();
        let (job, source) = (Job::on_threads(2), Source::Memory(file.as_bytes()));
        let mut table = read_table(&job, source, &layout, Limits::default(), &mut rooms).unwrap();
        for (column, room) in table.columns.iter_mut().zip(&rooms) {
            if let Column::Doubles(rest) = column {
                *rest = [room.values(), rest].concat();
                moved += usize::from(!room.values().is_empty());
            }
        }
        assert_eq!(format!("{table:?}"), format!("{:?}", read(file.as_bytes(), &layout).unwrap()));
    }
    assert!(moved > 1000, "{moved}");
}

#[test]
fn limits_are_enforced() {
    let long = vec![b'7'; 3 * LONGEST_LINE];
    let refusal = Error::File(Fault::LongLine, 0);
    assert_eq!(read(&long, &Layout::new(b',', 1)), Err(refusal));
    assert_eq!(first_lines(&Job::serial(), Source::Memory(&long), 5), Err(refusal));
    let (file, limits) = (b"0.5\n".repeat(1 << 20), Limits { bytes: 1e6, ..Limits::default() });
    let outcome =
        read_table(&Job::serial(), Source::Memory(&file), &Layout::new(b',', 1), limits, &mut []);
    assert_eq!(outcome, Err(Error::File(Fault::TooLarge(8.0 * f64::from(1 << 20)), 0)));
}

fn gzip(plain: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(plain).unwrap();
    encoder.finish().unwrap()
}

fn bgzip(plain: &[u8]) -> Vec<u8> {
    let block = |plain: &[u8]| {
        let (mut encoder, mut sum) =
            (DeflateEncoder::new(Vec::new(), Compression::fast()), Crc::new());
        encoder.write_all(plain).unwrap();
        sum.update(plain);
        let packed = encoder.finish().unwrap();
        let header = b"\x1f\x8b\x08\x04\0\0\0\0\0\xff\x06\0BC\x02\0";
        let size = (packed.len() as u16 + 25).to_le_bytes();
        [header, &size[..], &packed, &sum.sum().to_le_bytes(), &sum.amount().to_le_bytes()].concat()
    };
    plain.chunks(999).chain([&[][..]]).flat_map(block).collect()
}

#[test]
fn an_archive_reads_whole_or_not_at_all() {
    let plain: String = (0..300).map(|row| format!("rs{row},0.{row}1\n")).collect();
    let (start, rest) = plain.as_bytes().split_at(2000);
    let layout = Layout { block_bytes: 100, ..Layout::new(b',', 2) };
    let expected = read(plain.as_bytes(), &layout);
    for joined in [
        [bgzip(start), bgzip(rest)],
        [bgzip(start), [gzip(rest), bgzip(b"")].concat()],
        [gzip(start), bgzip(rest)],
    ] {
        assert_eq!(read(&joined.concat(), &layout), expected);
    }
    for archive in [gzip(plain.as_bytes()), bgzip(plain.as_bytes())] {
        for at in 18..archive.len() {
            assert!(read(&archive[..at], &layout).is_err(), "cut at {at}");
            let mut flipped = archive.clone();
            flipped[at] ^= 0x10;
            let outcome = read(&flipped, &layout);
            assert!(outcome.is_err() || outcome == expected, "flipped at {at}");
        }
    }
}

#[test]
fn zeros_may_pad_an_archive_but_not_replace_a_part_of_it() {
    let (plain, layout) = (b"a,0.5\n", Layout::new(b',', 2));
    for zeros in [1, 17, 18, 100_000].map(|count| vec![0; count]) {
        for archive in [gzip(plain), bgzip(plain)] {
            assert_eq!(read(&[&archive[..], &zeros].concat(), &layout), read(plain, &layout));
            assert!(read(&[&archive[..], &zeros, &archive].concat(), &layout).is_err());
        }
        let whole = bgzip(plain);
        let unfinished = &whole[..whole.len() - bgzip(b"").len()];
        assert!(read(&[unfinished, &zeros].concat(), &layout).is_err());
    }
}

#[test]
fn a_later_zstd_frame_may_have_a_long_window() {
    // One raw block, under a window of 2^27 bytes.
    let frame = b"\x28\xb5\x2f\xfd\x00\x88\x31\x00\x00a,0.5\n";
    let layout = Layout::new(b',', 2);
    assert_eq!(read(&frame.repeat(2), &layout), read(b"a,0.5\na,0.5\n", &layout));
}

fn small_plan() -> ScanPlan {
    ScanPlan {
        p: PSource::Written(1, Scale::Plain, None),
        only: Some((0, "add".into())),
        untested: None,
        lambda: 0.5,
        keep_up_to: 0.05,
        is_alone: false,
        strongest: 0,
        wanted: Vec::new(),
        families: None,
        budget: 10_000.0,
        sample: 20,
    }
}

#[test]
fn a_scan_counts_every_row_and_keeps_the_smallest() {
    let mut random = Random::seed_from_u64(1);
    let p: Vec<f64> = (0..5000).map(|_| random.gen::<f64>().powi(3)).collect();
    let file: String = p.iter().map(|p| format!("ADD {p:e}\nage 1e-9\n")).collect();
    let layout = Layout { block_bytes: 300, ..Layout::new(b' ', 2) };
    let plan = small_plan();
    let found = scan(&Job::on_threads(2), Source::Memory(file.as_bytes()), &layout, &plan).unwrap();
    assert_eq!(found.summary, ShardSummary::new(&Job::serial(), &p, 0.5).unwrap());
    assert!(found.left_out == 5000 && (1e-5..1e-3).contains(&found.kept_up_to));
    let is_kept = |&(row, &p): &(usize, &f64)| p <= found.kept_up_to || row < 20 || row % 128 == 0;
    let (rows, kept): (Vec<usize>, Vec<f64>) = p.iter().enumerate().filter(is_kept).unzip();
    assert!(found.kept.rows.iter().map(|&row| row as usize).eq(rows));
    assert_eq!(read(&found.kept.text, &layout).unwrap().columns[1], Column::Doubles(kept));
}

#[test]
fn a_lone_file_keeps_every_discovery_if_they_fit_in_the_budget() {
    let (mut random, layout) =
        (Random::seed_from_u64(1), Layout { block_bytes: 300, ..Layout::new(b',', 1) });
    for strong in [0, 20, 150] {
        let mut p: Vec<f64> = (0..20_000).map(|_| random.gen()).collect();
        // The strong tests come last, when most has been dropped already.
        p.extend((0..strong).map(|_| 1e-5 * random.gen::<f64>()));
        let file: String = p.iter().map(|p| format!("{p:.12}\n")).collect();
        let plan = ScanPlan {
            is_alone: true,
            only: None,
            p: PSource::Written(0, Scale::Plain, None),
            ..small_plan()
        };
        let source = Source::Memory(file.as_bytes());
        let found = scan(&Job::on_threads(2), source, &layout, &plan).unwrap();
        p.sort_by(f64::total_cmp);
        let passes = |&rank: &usize| p[rank - 1] <= 0.05 * rank as f64 / p.len() as f64;
        let discoveries = (1..=p.len()).rfind(passes).unwrap_or(0);
        assert!(
            discoveries >= strong && (discoveries == 0 || found.kept_up_to >= p[discoveries - 1])
        );
        assert!(found.kept.p.iter().filter(|&&p| p <= found.kept_up_to).count() >= discoveries);
    }
}

#[test]
fn the_first_lines_skip_blanks_and_metadata() {
    let file = [&b"##"[..], &[b'x'; 70_000], b"\r\n\n,;\" \r\n#p\r\n0.5\n\t\n0.25"].concat();
    let top = |count| first_lines(&Job::serial(), Source::Memory(&file), count).unwrap();
    assert_eq!((top(2).lines, top(2).numbers), (vec!["#p".into(), "0.5".into()], vec![4, 5]));
    assert_eq!(top(9).numbers, [4, 5, 7]);
}
