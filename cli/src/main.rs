fn main() -> std::process::ExitCode {
    lcdctl::run()
}
