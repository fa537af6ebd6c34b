//! One file for each group of commands.

mod choices;
mod demo;
mod file_set;
mod glyph;
mod icons;
mod images;
mod levels;
mod look;
mod menu;
mod message;
mod meters;
mod page;
mod pipe;
mod preview;
mod progress;
mod readings;
mod region;
mod status;
mod system;
mod test_pattern;
mod text;
mod unit;
mod wait;

use std::io::{Write, stdout};

use anyhow::{Result, bail};
use clap::Subcommand;
use lcdbus::{Bus, Display};
use lcdctl_host::environment;

/// The display that the command line names.
pub struct Destination {
    pub bus: Bus,
    pub display: Option<String>,
}

impl Destination {
    async fn connect(&self) -> Result<Display> {
        Ok(self.connect_for(None).await?)
    }

    /// What a file names counts for less than the command line, and more than the environment.
    async fn connect_for(&self, of_file: Option<&str>) -> lcdbus::Result<Display> {
        let inherited = environment::get(environment::DISPLAY);
        let name = self.display.as_deref().or(of_file).or(inherited.as_deref());
        Display::connect_to(&self.bus, name).await
    }
}

#[derive(Debug, Subcommand)]
pub enum Command {
    /// Set the text of one region, or of several in one frame
    Text(text::Text),
    /// Show each line of standard input in place of the one before
    Pipe(pipe::Pipe),
    /// Define, remove or list regions
    #[command(subcommand)]
    Region(region::Region),
    /// Give a character a shape of your own
    #[command(subcommand)]
    Glyph(glyph::Glyph),
    /// Show a PNG, JPEG, WebP, GIF, BMP, PBM or XBM file, fitted to a region
    Image(images::ImageFile),
    /// Show a QR code
    Qr(images::Qr),
    /// Show a bar
    Bar(meters::Bar),
    /// Show a graph, with the last value on the right
    Graph(meters::Graph),
    /// Cover the display with a message, and print its id
    Message(message::Message),
    /// Cover the display with a bar that follows standard input, until that ends
    ///
    /// A line that is a number from 0 to 100, or has one before a %, moves the bar. A line that
    /// starts with # replaces the text. All other lines are dropped.
    Progress(progress::Progress),
    /// Run or preview a file of status pages, or define, remove, show, turn or list pages; alone, print the current one
    Page {
        #[command(subcommand)]
        command: Option<page::Page>,
    },
    /// Define, list or open menu items, print their events, or run a file of them
    #[command(subcommand)]
    Menu(menu::Menu),
    /// Ask a question at the panel and print the answer; exit with 1 if there is none
    Ask(menu::Ask),
    /// Work a key, as root or the user of the daemon
    Press(menu::Press),
    /// Set or print the backlight level
    Backlight(levels::Level),
    /// Set or print the contrast, where the controller or contrast-pwm can set it
    Contrast(levels::Level),
    /// Switch the display on or off, or print which it is
    Power(levels::Power),
    /// Empty the shared regions and your own, and bring configured labels back; everyone's for root
    Clear {
        /// Empty only this region
        region: Option<String>,
    },
    /// Wait until the daemon is running and has the display
    Wait(wait::Wait),
    /// Wait until everything so far is on the display
    Flush,
    /// Save a picture of the display
    Screenshot(look::Screenshot),
    /// Print the display's properties, text and repair counts
    Status(status::Status),
    /// Show the display live in the terminal
    Watch,
    /// Print each key event as a line: KEY EVENT
    Keys {
        /// Exit after this many
        #[arg(long, value_name = "N")]
        count: Option<u64>,
    },
    /// Keep showing the state and status text of a systemd unit
    Unit(unit::Unit),
    /// Keep a page with host name, address, time, load, temperature and disk use
    System(system::System),
    /// List what status pages can show on this machine, or print one text
    Readings(readings::Readings),
    /// List the icons of status pages, each with the symbol that a character module shows for it
    Icons(icons::Icons),
    /// Show a pattern that reveals a wrong size, mapping or ROM
    TestPattern,
    /// Take a short tour of what the display can do
    Demo(demo::Demo),
}

async fn print_keys(lcd: &Display, count: Option<u64>) -> Result<()> {
    if !lcd.status().await?.has("keys") {
        bail!("this display has no keys; add a keys table to its configuration");
    }
    let mut keys = lcd.keys().await?;
    for _ in 0..count.unwrap_or(u64::MAX) {
        let Some(key) = keys.next().await else { bail!("the bus has gone away") };
        writeln!(stdout(), "{} {}", key.name, key.event)?;
    }
    Ok(())
}

impl Command {
    /// Whether it has a list of arguments, any of which may start with a dash.
    pub fn takes_dashed_lists(&self) -> bool {
        matches!(self, Self::Text(_) | Self::Graph(_))
    }

    /// What is wrong with its arguments taken together.
    pub fn usage_error(&self) -> Option<String> {
        match self {
            Self::Text(command) => command.usage_error(),
            Self::Graph(command) => command.usage_error(),
            _ => None,
        }
    }

    pub async fn run(self, destination: &Destination) -> Result<()> {
        let lcd = async || destination.connect().await;

        match self {
            Self::Text(command) => command.run(&lcd().await?).await,
            Self::Pipe(command) => command.run(&lcd().await?).await,
            Self::Region(command) => command.run(&lcd().await?).await,
            Self::Glyph(command) => command.run(&lcd().await?).await,
            Self::Image(command) => command.run(&lcd().await?).await,
            Self::Qr(command) => command.run(&lcd().await?).await,
            Self::Bar(command) => command.run(&lcd().await?).await,
            Self::Graph(command) => command.run(&lcd().await?).await,
            Self::Message(command) => command.run(&lcd().await?).await,
            Self::Progress(command) => command.run(destination).await,
            Self::Page { command } => page::run(command, destination).await,
            Self::Menu(command) => command.run(destination).await,
            Self::Ask(command) => command.run(destination).await,
            Self::Press(command) => command.run(&lcd().await?).await,
            Self::Backlight(command) => command.backlight(&lcd().await?).await,
            Self::Contrast(command) => command.contrast(&lcd().await?).await,
            Self::Power(command) => command.run(&lcd().await?).await,
            Self::Clear { region: None } => Ok(lcd().await?.clear().await?),
            Self::Clear { region: Some(region) } => Ok(lcd().await?.set_text(&region, "").await?),
            Self::Wait(command) => command.run(destination).await,
            Self::Flush => Ok(lcd().await?.flush().await?),
            Self::Screenshot(command) => command.run(&lcd().await?).await,
            Self::Status(command) => command.run(&lcd().await?).await,
            Self::Watch => look::watch(&lcd().await?).await,
            Self::Keys { count } => print_keys(&lcd().await?, count).await,
            Self::Unit(command) => command.run(&lcd().await?).await,
            Self::System(command) => command.run(destination).await,
            Self::Readings(command) => command.run(destination).await,
            Self::Icons(command) => command.run(),
            Self::TestPattern => test_pattern::run(&lcd().await?).await,
            Self::Demo(command) => command.run(&lcd().await?).await,
        }
    }
}
