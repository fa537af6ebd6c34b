//! The command line.

use std::path::PathBuf;

use clap::Parser;

/// Puts a small LCD on D-Bus
///
/// lcdbusd owns the lines of small LCD and OLED modules, and lets services and scripts
/// share them through the bus name io.lcdbus1. SIGHUP reloads the configuration. It exits with
/// 78 for a bad configuration, and with 69 when a device or the bus cannot be had.
#[derive(Debug, Parser)]
#[command(name = "lcdbusd", version)]
pub struct Args {
    /// The configuration [default: /etc/lcdbus/lcdbus.toml]
    #[arg(long, value_name = "FILE")]
    pub config: Option<PathBuf>,

    /// Use the system bus (the default)
    #[arg(long, group = "bus")]
    pub system: bool,

    /// Use the session bus
    #[arg(long, group = "bus")]
    pub session: bool,

    /// Use the bus at this address
    #[arg(long, group = "bus")]
    pub address: Option<String>,

    /// Draw an emulated module in the terminal; with --config, the configured ones
    #[arg(long, value_name = "MODULE")]
    pub simulate: Option<Option<String>>,

    /// Find the display, write the configuration and start the services
    ///
    /// It asks as it goes, and exits with 1 if it is not finished. With --config it writes that
    /// file, and changes nothing else.
    #[arg(long, num_args = 0..=2, value_names = ["MODULE", "WIRING"])]
    #[arg(conflicts_with_all = ["check", "simulate", "diagnose", "grant", "bus"])]
    pub setup: Option<Vec<String>>,

    /// With --setup and a module, ask nothing
    #[arg(long, requires = "setup")]
    pub yes: bool,

    /// Check the configuration and exit
    #[arg(long)]
    pub check: bool,

    /// With --check, leave out the warnings that the daemon logs itself when it reloads, and fail if
    /// a PWM channel is missing
    #[arg(long, requires = "check")]
    pub before_reload: bool,

    /// Name every module, with the wirings that --example has for it
    #[arg(long, exclusive = true)]
    pub list_modules: bool,

    /// Name the input devices, and then print a line of configuration for each key that is pressed
    #[arg(long, exclusive = true)]
    pub list_inputs: bool,

    /// Print a configuration for a module, on the pins of the wiring page
    #[arg(long, exclusive = true, num_args = 1..=2, value_names = ["MODULE", "WIRING"])]
    pub example: Vec<String>,

    /// Look for what is wrong, and try the likely mistakes. The service must not be running
    #[arg(long, conflicts_with_all = ["check", "simulate", "grant"])]
    pub diagnose: bool,

    /// Show each display's halted text, and exit. The service must not be running
    #[arg(long, conflicts_with_all = ["check", "simulate", "diagnose", "grant", "setup"])]
    pub halted: bool,

    /// As root, give USER the configured devices and a folder for kept settings, and exit
    #[arg(long, alias = "grant-backlight", value_name = "USER", conflicts_with_all = ["check", "simulate"])]
    pub grant: Option<String>,
}
