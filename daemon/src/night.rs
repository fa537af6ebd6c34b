//! Tells a display when it is night, by the wall clock and the machine's time zone.

use std::io;
use std::sync::Arc;
use std::time::Duration;

use lcdbus_clock::Alarm;

use crate::display::Display;
use crate::folders::FolderWatch;
use crate::hours::{Hours, local_zone, wall_clock};
use crate::readiness::{Readiness, wait_or_sleep};

/// It holds `localtime`, which names the zone.
const ZONE_FOLDER: &str = "/etc";
/// For a machine that has no timer to give.
const POLL_INTERVAL: Duration = Duration::from_secs(10);

/// An alarm that rings at `moment`, or as soon as the clock is set.
fn alarm(moment: i64) -> io::Result<Readiness> {
    let moment = moment.try_into().map_err(io::Error::other)?;
    Readiness::of(Alarm::at(Duration::from_secs(moment))?)
}

/// Runs for good. It wakes only at dusk and dawn, and when the clock or the zone may have changed.
pub async fn follow(hours: Hours, display: Arc<Display>) {
    loop {
        let zone_files = FolderWatch::for_files(ZONE_FOLDER);
        let zone = local_zone();
        let now = wall_clock();
        let alarm = alarm(hours.next_change(now, &zone)).ok();

        // The alarm cannot tell of a clock that was set just before it.
        if wall_clock() != now {
            continue;
        }
        display.set_night(hours.contains(now, &zone));

        tokio::select! {
            () = wait_or_sleep(alarm.as_ref(), POLL_INTERVAL) => {}
            () = zone_files.changed() => {}
        }
    }
}
