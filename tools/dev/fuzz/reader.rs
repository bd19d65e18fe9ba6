//! Any bytes, in any dialect, give a table or a fault. They give the same one at any block size,
//! and a scan sees the same rows.

#![no_main]

use selinf_core::numeric::p_values::Scale;
use selinf_core::reader::{self, Layout, Limits, PSource, ScanPlan, Source};
use selinf_core::Job;

fn layout_of(shape: u8, flags: u8) -> Layout {
    let separator = b"\t,;| "[usize::from(shape % 5)];
    let has = |bit: u8| flags >> bit & 1 == 1;
    Layout {
        line_end: if has(0) { b'\r' } else { b'\n' },
        skipped_lines: u64::from(has(1)),
        decimal_comma: has(2) && separator != b',',
        backslash: has(3),
        trailing_separator: has(4) && separator != b' ',
        vcf: has(5) && shape >= 5,
        ..Layout::new(separator, usize::from(shape / 5 % 6) + 1 + usize::from(has(5)))
    }
}

fn plan_for(layout: &Layout) -> ScanPlan {
    ScanPlan {
        p: PSource::Written(layout.width - 1, Scale::Plain, None),
        only: None,
        untested: None,
        lambda: 0.5,
        keep_up_to: 1.0,
        is_alone: false,
        strongest: 3,
        wanted: vec![1, 4],
        families: Some((0, 0.05)),
        budget: f64::INFINITY,
        sample: 2,
    }
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let [shape, flags, block, bytes @ ..] = data else { return };
    let (job, source, layout) = (Job::serial(), Source::Memory(bytes), layout_of(*shape, *flags));
    // A small archive can unpack to gigabytes.
    if reader::unpacked(&job, source, 1 << 16).is_ok_and(|plain| plain.len() >= 1 << 16) {
        return;
    }
    for line in reader::first_lines(&job, source, 3).map_or(Vec::new(), |top| top.lines) {
        reader::fields_of(&line, &layout);
    }
    let small = Layout { block_bytes: usize::from(*block) + 1, ..layout };
    let read =
        |source, layout| reader::read_table(&job, source, layout, Limits::default(), &mut []);
    let whole = read(source, &layout).ok();
    // NaN is unequal to itself, but prints alike.
    assert_eq!(format!("{whole:?}"), format!("{:?}", read(source, &small).ok()));
    let scan = reader::scan(&job, source, &small, &plan_for(&layout));
    if let (Some(table), Ok(scan)) = (whole, scan) {
        assert!(scan.refused.is_some() || scan.summary.rows as usize == table.rows);
    }
});
