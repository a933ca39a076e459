use spautocor_core::{Error, Runner};
use std::time::Duration;

#[test]
fn results_come_back_in_order() {
    for threads in [1, 2, 5] {
        let starts = Runner::new(threads).map_ranges(1e9, 1000, 7, || (), |_, range, _| range.start).unwrap();
        assert_eq!(starts, (0..1000).step_by(7).collect::<Vec<_>>());
    }
}

#[test]
fn the_watcher_stops_tasks_that_would_never_end() {
    let outcome = Runner::watched(2, &|_| true).for_each(
        1e9,
        0..4,
        || (),
        |_, _, pulse| {
            while !pulse.stopped() {
                std::thread::sleep(Duration::from_millis(1));
            }
        },
    );
    assert_eq!(outcome, Err(Error::Interrupted));
}
