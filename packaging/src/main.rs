//! Writes the manual pages, shell completions and licence notices into a folder.

mod notices;

use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::CommandFactory;
use clap_complete::Shell;
use clap_mangen::Man;

fn main() -> Result<()> {
    let folder = PathBuf::from(std::env::args_os().nth(1).context("name a folder")?);
    std::fs::create_dir_all(&folder)?;
    std::fs::write(folder.join("NOTICES"), notices::text()?)?;

    Man::new(lcdbusd::Args::command()).section("8").generate_to(&folder)?;
    Man::new(lcdbus_lcdproc::Args::command()).section("8").generate_to(&folder)?;
    clap_mangen::generate_to(lcdctl::Args::command(), &folder)?;

    for mut command in [lcdbusd::Args::command(), lcdctl::Args::command()] {
        let name = command.get_name().to_owned();
        for shell in [Shell::Bash, Shell::Zsh, Shell::Fish] {
            clap_complete::generate_to(shell, &mut command, &name, &folder)?;
        }
    }
    Ok(())
}
