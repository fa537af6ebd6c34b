use clap::Parser;

fn main() -> std::process::ExitCode {
    lcdbusd::run(&lcdbusd::Args::parse())
}
