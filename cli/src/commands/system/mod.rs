mod readings;

use std::time::{Duration, SystemTime};

use anyhow::Result;
use clap::Args;
use lcdbus::{Align, Area, Display, ErrorKind, Overflow, PageOptions, RegionOptions, Status};

use crate::stage::{Stage, is_passing};
use readings::Readings;

#[derive(Debug, Args)]
pub struct System {
    /// Seconds between readings
    #[arg(long, default_value_t = 10, value_name = "SECONDS", value_parser = clap::value_parser!(u64).range(1..=60))]
    interval: u64,
    /// The priority of its pages
    #[arg(long, default_value_t = 0, allow_negative_numbers = true)]
    priority: i64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Field {
    Host,
    Clock,
    BigClock,
    Address,
    Load,
    Temperature,
    Disk,
    DiskLabel,
    DiskBar,
    DiskUse,
}

impl Field {
    fn options(self) -> RegionOptions {
        match self {
            Self::Clock | Self::Temperature | Self::DiskUse => {
                RegionOptions::new().align(Align::Right)
            }
            Self::BigClock => RegionOptions::new().align(Align::Center).font("big"),
            Self::Host => RegionOptions::new().overflow(Overflow::Ellipsis),
            Self::DiskBar => RegionOptions::new().frame(true),
            _ => RegionOptions::new().overflow(Overflow::Scroll),
        }
    }

    /// The text of this field. The bar has none.
    fn text(self, readings: &Readings) -> Option<String> {
        let or_unknown = |figure: Option<String>| figure.unwrap_or_else(|| "--".to_owned());
        Some(match self {
            Self::Host => readings.host.clone(),
            Self::Clock | Self::BigClock => readings.time.clone(),
            Self::Address => {
                readings.address.map_or("offline".to_owned(), |address| address.to_string())
            }
            Self::Load => format!(
                "Load {}",
                or_unknown(
                    readings.load.map(|load| format!("{load:.*}", if load < 10.0 { 2 } else { 0 }))
                )
            ),
            Self::Temperature => {
                format!("{}°C", or_unknown(readings.celsius.map(|celsius| format!("{celsius:.0}"))))
            }
            Self::Disk => format!("Disk {}", Self::DiskUse.text(readings)?),
            Self::DiskLabel => "Disk".to_owned(),
            Self::DiskUse => format!(
                "{}%",
                or_unknown(readings.disk_use.map(|used| format!("{:.0}", (used * 100.0).ceil())))
            ),
            Self::DiskBar => return None,
        })
    }
}

/// Each field with its page and area. Rows that the glass has no room for go to further pages.
fn layout(columns: u32, rows: u32) -> Vec<(Field, u32, Area)> {
    use Field::*;
    const CLOCK_ROWS: u32 = 4;
    let line = |field, column, row, columns| (field, Area::new(column, row, columns, 1));
    let pair = |row, left, split, right| {
        [line(left, 0, row, split), line(right, split, row, columns - split)]
    };

    let fields = if columns < 16 {
        [Host, Clock, Address, Temperature, Load, Disk]
            .into_iter()
            .zip(0..)
            .map(|(field, row)| line(field, 0, row, columns))
            .collect()
    } else {
        let top = if rows >= 4 + CLOCK_ROWS { CLOCK_ROWS } else { 0 };
        let heading = if top == 0 {
            pair(0, Host, columns - 6, Clock)
        } else {
            [(BigClock, Area::new(0, 0, columns, top)), line(Host, 0, top, columns)]
        };
        [
            &heading[..],
            &[line(Address, 0, top + 1, columns)],
            &pair(top + 2, Load, columns - 6, Temperature),
            &[
                line(DiskLabel, 0, top + 3, 5),
                line(DiskBar, 5, top + 3, columns - 9),
                line(DiskUse, columns - 4, top + 3, 4),
            ],
        ]
        .concat()
    };

    fields
        .into_iter()
        .map(|(field, area): (Field, Area)| {
            (
                field,
                area.row / rows,
                Area::new(area.column, area.row % rows, area.columns, area.rows),
            )
        })
        .collect()
}

impl System {
    async fn define(&self, lcd: &Display, status: &Status) -> lcdbus::Result<Vec<(Field, String)>> {
        let mut regions = Vec::new();
        for (field, page, area) in layout(status.columns, status.rows.max(1)) {
            let name = if page == 0 { "system".to_owned() } else { format!("system-{}", page + 1) };
            let stage = Stage::open(lcd, &name, PageOptions::new().priority(self.priority)).await?;
            regions.push((
                field,
                stage.region(&format!("{field:?}").to_lowercase(), area, field.options()).await?,
            ));
        }
        Ok(regions)
    }

    /// Readings fall on whole multiples of the interval, and on each new minute.
    fn until_next_reading(&self) -> Duration {
        let now = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
        let next =
            |seconds: u64| Duration::from_secs((now.as_secs() / seconds + 1) * seconds) - now;
        next(self.interval).min(next(60))
    }

    async fn keep_up(&self, lcd: &Display) -> lcdbus::Result {
        let regions = self.define(lcd, &lcd.status().await?).await?;
        loop {
            let readings = Readings::take();
            let texts: Vec<(&str, String)> = regions
                .iter()
                .filter_map(|(field, name)| Some((name.as_str(), field.text(&readings)?)))
                .collect();
            lcd.set_texts(
                &texts.iter().map(|(name, text)| (*name, text.as_str())).collect::<Vec<_>>(),
            )
            .await?;
            for (_, name) in regions.iter().filter(|(field, _)| *field == Field::DiskBar) {
                lcd.set_bar(name, readings.disk_use.unwrap_or(0.0)).await?;
            }
            tokio::time::sleep(self.until_next_reading()).await;
        }
    }

    /// The regions are laid out anew if a reload has changed the module under them.
    pub async fn run(self, lcd: &Display) -> Result<()> {
        loop {
            match self.keep_up(lcd).await {
                Err(error) if is_passing(&error) || error.kind() == ErrorKind::UnknownRegion => {}
                result => return Ok(result?),
            }
        }
    }
}
