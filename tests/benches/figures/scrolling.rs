//! What text that scrolls all day costs the daemon.

use std::time::Duration;

use lcdbus::{Area, Overflow, RegionOptions, Unit};
use lcdbus_tests::{Bench, display};

use crate::connect;
use crate::daemon::usage;

const SPAN: Duration = Duration::from_secs(20);
const TITLE: &str = "Johann Sebastian Bach - Goldberg Variations, BWV 988: Aria da capo. ";
const GREEK: &str = "Ξεσκεπάζω την ψυχοφθόρα βδελυγμία, και γράφω δύο λέξεις για τον καιρό. ";
const BACKPACK: &str =
    "[display.main]\nmodule = 'AGM2004A-802'\ni2c = { device = 'd', address = 0x27 }";

async fn scroll(bench: &Bench, name: &str, area: Area, options: RegionOptions, text: &str) {
    let lcd = connect(&bench.bus).await;
    lcd.define_region(name, area, &options.overflow(Overflow::Scroll)).await.unwrap();
    lcd.set_text(name, text).await.unwrap();
}

async fn title(module: &str, width: u32) -> Bench {
    let bench = Bench::with(module, "");
    let options = RegionOptions::new().unit(Unit::Dots).font("sans-16");
    scroll(&bench, "title", Area::new(0, 0, width, 16), options, &TITLE.repeat(4)).await;
    bench
}

async fn greek_rows(config: &str, letters: usize) -> Bench {
    let bench = Bench::start(config);
    for row in 0..4 {
        let text: String = GREEK.chars().cycle().skip(7 * row as usize).take(letters).collect();
        let area = Area::new(0, row, 20, 1);
        scroll(&bench, &row.to_string(), area, RegionOptions::new(), &text).await;
    }
    bench
}

/// The thread that draws the simulation is left out, since a real daemon has none.
async fn report(name: &str, bench: Bench) {
    let lcd = connect(&bench.bus).await;
    let frames = async || lcd.status().await.unwrap().statistics["frames"];
    let times = || ["lcdbusd", "writer"].map(|thread| usage(&bench.daemon, thread).0);

    tokio::time::sleep(Duration::from_secs(2)).await;
    let frames_before = frames().await;
    let before = times();
    tokio::time::sleep(SPAN).await;
    let after = times();
    let rate = (frames().await - frames_before) as f64 / SPAN.as_secs_f64();

    let [drawing, sending] =
        [0, 1].map(|thread| (after[thread] - before[thread]).div_duration_f64(SPAN) * 100.0);
    println!(
        "  {name:40} {rate:5.1} steps a second, {drawing:.2} % to draw, {sending:.2} % to send"
    );
}

/// One at a time, since a sleep costs less on a core that is busy anyway.
pub async fn measure() {
    println!("Scrolling for {SPAN:?}: share of a core");
    report("A title on the AMG12832AR", title("AMG12832AR-B-Y6WFDY", 128).await).await;
    report("A title on the AGM240128W", title("AGM240128W-601", 240).await).await;

    let polled = display("main", "AGM2004A-802", "");
    let timed = polled.replace("rw = 1,", "");
    report("Four Greek rows on a 20x4, busy flag", greek_rows(&polled, 250).await).await;
    report("The same with 2000 letters to a row", greek_rows(&polled, 2000).await).await;
    report("Four Greek rows, timed", greek_rows(&timed, 250).await).await;
    report("Four Greek rows, I2C", greek_rows(BACKPACK, 250).await).await;
}
