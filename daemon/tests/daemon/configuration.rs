//! The configuration as people save and mistype it.

use fastrand::Rng;
use lcdbus_testkit::wirings::{GROVE, usual};
use lcdbusd::config::parse;

const CLEAN: &str = "[display.main]\nmodule = \"hd44780-20x4\"\nhello = \"\"\"\nGrüße\nDu\"\"\"\n\n[display.main.gpio]\nchip = \"c\"\nrs = 25\ne = \"GPIO23\"\ndata = [5, 6, 12, 13]\n";

fn read(bytes: &[u8]) -> String {
    parse(bytes)
        .map_or_else(|error| error.in_file("f".as_ref()), |displays| format!("{displays:?}"))
}

#[test]
fn the_editor_and_the_letter_case_make_no_difference() {
    let notepad = format!("\u{feff}{}", CLEAN.replace('\n', "\r\n"));
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>()
    };

    for variant in [
        utf16(&notepad, u16::to_le_bytes),
        utf16(&notepad, u16::to_be_bytes),
        utf16(CLEAN, u16::to_le_bytes),
        notepad.into(),
        CLEAN.replace('\n', "\r").into(),
        CLEAN.replace("hd44780-20x4", "HD44780-20X4").into(),
        CLEAN.replace("20x4", "20×4 ").into(),
        CLEAN.replace("25", "\"25\"").into(),
    ] {
        assert_eq!(read(&variant), read(CLEAN.as_bytes()));
    }

    assert_eq!(
        parse(CLEAN.replace("hd44780-20x4", "agm2004a-802").as_bytes()).unwrap()[0]
            .panel
            .module
            .controller,
        "SPLC780D"
    );
}

#[test]
fn each_mistake_gets_its_line_and_a_remedy() {
    for (from, to, message) in [
        (
            "module",
            "modul",
            "f:2: display.main.modul: unknown key; the nearest known key is \"module\"",
        ),
        (
            "hello",
            "logic_volts = 3\nhello",
            "f:3: display.main.logic_volts: unknown key; the nearest known key is \"logic-volts\"",
        ),
        (
            "hd44780-20x4",
            "20X4",
            "f:2: display.main.module: there is no module \"20X4\"; the nearest is \"hd44780-20x4\"",
        ),
        ("rs = 25", "", "f:7: display.main.gpio: the key rs is missing; add it"),
        (
            "rs = 25",
            "rs = 6",
            "f:11: display.main.gpio.data[1]: line 6 of chip \"c\" is already used for display.main.gpio.rs; give each",
        ),
        (
            "rs = 25",
            "rs = -1",
            "f:9: display.main.gpio.rs: -1 is not accepted; it must be an offset, or a line name in quotes",
        ),
        ("chip = \"c\"", "", "f:9: display.main.gpio.rs: an offset needs a chip; set chip"),
        (", 13]", "]", "f:11: display.main.gpio.data: it has 3 lines; give four or eight"),
        ("20x4", "40x4", "f:7: display.main.gpio: the key e2 is missing"),
        (
            "hello",
            "gain = 1\nhello",
            "f:3: display.main.gain: the hd44780-20x4 has the HD44780, and this is for the ST7567, UC1608, UC1701;",
        ),
        (
            "hello",
            "rom = 'B1'\nhello",
            "f:3: display.main.rom: the string \"B1\" is not accepted; it must be one of A00, A02, ST7066U-0B",
        ),
        (
            "hello",
            "region.r = { column = 19, row = 0, columns = 2, rows = 1 }\nhello",
            "f:3: display.main.region.r: 2x1 cells at column 19",
        ),
        (
            "main",
            "front-panel",
            "f:1: display.front-panel: a display's name is part of a D-Bus path",
        ),
    ] {
        let said = read(CLEAN.replace(from, to).as_bytes());
        assert!(said.starts_with(message), "{said}");
    }

    assert!(
        read(CLEAN.replace("\"c\"", "“c”").as_bytes())
            .ends_with("use straight quotes, not typographic ones")
    );

    let latin1: Vec<u8> = CLEAN.chars().map(|character| character as u8).collect();
    assert_eq!(
        read(&latin1),
        "f:4: the byte 0xfc is not UTF-8, so the file is in a legacy code page; save it as UTF-8"
    );
}

#[test]
fn two_displays_cannot_share_a_bus_device() {
    let backpack = |name, address| {
        format!(
            "[display.{name}]\nmodule = 'hd44780-8x2'\ni2c = {{ device = 'd', address = {address} }}\n"
        )
    };
    assert!(parse((backpack("a", 32) + &backpack("b", 33)).as_bytes()).is_ok());
    assert_eq!(
        read((backpack("a", 32) + &backpack("b", 32)).as_bytes()),
        "f:6: display.b.i2c: address 0x20 on \"d\" is already used for display.a.i2c; give each display its own"
    );
}

#[test]
fn an_spi_bus_is_shared_only_on_the_controllers_own_selects() {
    let pair = |first: &str, second_device: &str, second: &str| {
        let display = |name, device, select| {
            format!(
                "[display.{name}]\nmodule = 'st7920-128x64'\nspi = {{ device = '/dev/spidev{device}', chip = '{name}', {select} }}\n"
            )
        };
        parse((display("a", "0.0", first) + &display("b", second_device, second)).as_bytes())
    };

    let own = "hertz = 500_000";
    for (first, second) in [("cs = 1", "cs = 1"), ("cs = 1", own), (own, "cs = 1")] {
        let message = pair(first, "0.1", second).unwrap_err().message;
        assert!(message.contains("is on the same SPI bus as display.a.spi"), "{message}");
        assert_eq!(pair(first, "1.0", second).unwrap()[1].hazard, None);
    }

    assert_eq!(pair(own, "0.1", own).unwrap()[1].hazard, None);
    assert!(pair("cs-tied = true", "0.1", own).unwrap()[1].hazard.is_some());
}

#[test]
fn a_voltage_that_may_harm_the_glass_needs_an_override() {
    let is_accepted = |module: &str, settings: &str| {
        parse(
            format!("[display.main]\n{}{settings}", lcdbus_testkit::wirings::usual(module))
                .as_bytes(),
        )
        .is_ok()
    };

    for (module, settings, safe) in [
        ("AGM240128W-601", "gain = 2", true),
        ("AGM240128W-601", "gain = 3", false),
        ("AGM240128W-601", "bias = 3\ngain = 2", false),
        ("AGM240128W-601", "temperature-compensation = 2", true),
        ("AGM240128W-601", "temperature-compensation = 3", false),
        ("AGM240128W-601", "bias = 3\ntemperature-compensation = 2", false),
        ("AGG240064A04-DIW-R", "temperature-compensation = 3", true),
        ("AGG240064A04-DIW-R", "gain = 1", true),
        ("AGG240064A04-DIW-R", "gain = 2", false),
        ("AGG240064A04-DIW-R", "bias = 1", false),
    ] {
        assert_eq!(is_accepted(module, settings), safe, "{module} {settings}");
        assert!(is_accepted(module, &format!("{settings}\nallow-overvoltage = true")));
    }
}

#[test]
fn a_damaged_file_never_gives_a_message_with_controls_in_it() {
    let mut rng = Rng::with_seed(5);
    for _ in 0..3000 {
        let mut bytes = CLEAN.as_bytes().to_vec();
        for _ in 0..rng.u8(1..4) {
            let at = rng.usize(..bytes.len());
            bytes[at] = if rng.bool() { rng.u8(..) } else { bytes[rng.usize(..bytes.len())] };
        }
        assert!(!read(&bytes).contains(char::is_control), "{bytes:?}");
    }
}

#[test]
fn a_module_is_guessed_by_the_name_it_is_sold_under_or_not_at_all() {
    for (name, guess) in [
        ("1602", Some("hd44780-16x2")),
        ("LCD1602A", Some("hd44780-16x2")),
        ("WH0802", Some("hd44780-8x2")),
        ("2004", Some("hd44780-20x4")),
        ("hd44780-4x20", Some("hd44780-20x4")),
        ("hd44780_40x4", Some("hd44780-40x4")),
        ("16 x 2", Some("hd44780-16x2")),
        ("12864", Some("st7920-128x64")),
        ("12832", Some("AMG12832AR-B-Y6WFDY")),
        ("240x128", Some("AGM240128W-601")),
        ("AGM2004A", Some("AGM2004A-802")),
        ("C204ALBFWSW6WT33XA", Some("C204ALBFWSW6WT33XAA")),
        ("hd44780-12x2", None),
        ("SSD1306", Some("ssd1306-128x64")),
        ("0.91 OLED", Some("ssd1306-128x32")),
        ("WEH001602", Some("ws0010-16x2")),
        ("ST7066U 16x2", Some("hd44780-16x2")),
        ("SSD1315", Some("ssd1306-128x64")),
        ("ks0108-128x64", None),
        ("ssd1325-128x64", None),
        ("grove-16x2", Some("aip31068-16x2")),
        ("Grove LCD RGB Backlight", Some("aip31068-16x2")),
        ("Waveshare LCD1602", Some("aip31068-16x2")),
        ("LCD1602 RGB", Some("aip31068-16x2")),
        ("grove", Some("aip31068-16x2")),
        ("FeatherWing", Some("sh1107-128x64")),
        ("AiP31068L", Some("aip31068-16x2")),
        ("grove-oled-128x64", Some("ssd1306-128x64")),
        ("dfrobot-20x4", Some("hd44780-20x4")),
        ("SH1107 OLED 64x128", Some("sh1107-128x64")),
        ("SSD1327 OLED", Some("ssd1327-128x128")),
        ("oled 256x64", Some("ssd1322-256x64")),
        ("SH1122 OLED", None),
        ("st7032-16x2", None),
        ("uc1611-240x128", None),
        ("nokia5110", None),
        ("", None),
    ] {
        let message = read(CLEAN.replace("hd44780-20x4", name).as_bytes());
        let guessed =
            message.split_once("the nearest is \"").and_then(|(_, rest)| rest.split('"').next());
        assert_eq!(guessed, guess, "{message}");
    }
}

#[test]
fn a_key_in_the_wrong_table_is_told_its_own() {
    for (from, to, remedy) in [
        ("rs = 25", "hello = 'x'", "unknown key here; it belongs in [display.NAME]"),
        ("hello", "rs = 1\nhello", "unknown key here; it belongs in [display.NAME.gpio]"),
        ("[display.main]\n", "", "unknown key here; it belongs in [display.NAME]"),
        ("display.main", "display", "write [display.main] in place of [display]"),
        ("rs = 25", "voltage = 1", "strobe-ns, wr0, wr1"),
    ] {
        let message = read(CLEAN.replace(from, to).as_bytes());
        assert!(message.ends_with(remedy), "{message}");
    }
}

#[test]
fn a_mistake_in_a_light_chip_or_a_contrast_channel_has_its_remedy() {
    let on_gpio = "hd44780-16x2";
    for (module, settings, complaint) in [
        (GROVE, "backlight.colour = 'red'", "needs the address of its chip"),
        (GROVE, "backlight = { pwm = 'p/0', colour = 'red' }", "have colours"),
        (on_gpio, "menu.contrast = true", "add contrast-pwm"),
        (GROVE, "backlight.level = 50", "needs the address of its chip"),
        (GROVE, "backlight.address = 0x3e", "0x62 (Grove up to version 4)"),
        (GROVE, "backlight = { address = 0x62, pwm = 'p/0' }", "no other wiring"),
        (GROVE, "contrast-pwm = 'p/0'", "this is for the HD44780"),
        (on_gpio, "backlight.address = 0x62", "is module = \"aip31068-16x2\""),
        (on_gpio, "contrast = 50", "unless contrast-pwm is wired"),
        (on_gpio, "contrast-pwm = 'GPIO13'", "such as \"pwmchip0/1\""),
        (on_gpio, "contrast-pwm = 'p/0'\nbacklight.pwm = 'p/0'", "already used for"),
    ] {
        let message = read(format!("[display.main]\n{}{settings}", usual(module)).as_bytes());
        assert!(message.contains(complaint), "{settings}: {message}");
    }
}

#[test]
fn a_16x2_backpack_at_the_address_of_a_grove_is_doubted() {
    for (module, address, doubts) in [
        ("hd44780-16x2", 0x3e, 1),
        ("hd44780-16x2", 0x3f, 0),
        ("hd44780-20x4", 0x3e, 0),
        (GROVE, 0x3e, 0),
    ] {
        let text = format!("module = '{module}'\ni2c = {{ device = 'd', address = {address} }}");
        let found = lcdbus_testkit::wirings::parse(&text).doubts;
        assert_eq!(found.len(), doubts, "{text}");
        assert!(found.iter().all(|doubt| doubt.message.contains(GROVE)));
    }
}

#[test]
fn the_voltage_of_an_st7567_is_guarded() {
    let with = |settings: &str| {
        read(format!("[display.main]\n{}{settings}", usual("st7567-gfxhat")).as_bytes())
    };
    assert!(with("gain = 5").contains("could pass the 11.5 V"));
    assert!(with("gain = 5\nallow-overvoltage = true").contains("gain: 5"));
}

#[test]
fn a_mistake_in_a_menu_is_given_with_its_place_and_remedy() {
    for (setting, complaint) in [
        ("menu.item.a = { kind = 'slider' }", "menu.item.a: \"slider\" is not a kind"),
        ("menu.item.a.b = { kind = 'number', valeu = 1 }", "the nearest known key is \"value\""),
        ("menu.item.a = { kind = 'info', b = {} }", "menu.item.a.b: item \"a\" is of kind info"),
        ("menu.item.a = { kind = 'text', secret = true }", "add owner"),
        ("menu.item.a = { kind = 'backlight', max = 5 }", "takes only label, keep and locked"),
        ("menu.item.a.bound = true", "no connection to be bound to"),
        ("menu.backlight = true", "this display has no backlight"),
        ("menu.contrast = true", "contrast cannot be set"),
        ("menu.words.bakc = 'x'", "the nearest known key is \"back\""),
        ("keys.d = { a = 30, b = 31, role = 'up' }", "one of dial, none"),
    ] {
        let display = usual("hd44780-16x2");
        let text = format!("[display.main]\n{display}{setting}");
        let error = parse(text.as_bytes()).unwrap_err();
        assert!(error.line == Some(5) && error.message.contains(complaint), "{error:?}");
    }
}

fn doubts(settings: &str) -> String {
    let display = lcdbus_testkit::wirings::parse(&(usual("hd44780-8x2") + settings));
    display.doubts.iter().map(|doubt| doubt.message.as_str()).collect()
}

#[test]
fn a_menu_that_the_keys_cannot_work_is_doubted() {
    for (others, can_work) in [
        ("", false),
        ("keys.enter.line = 31", false),
        ("keys.dial = { a = 31, b = 32 }", false),
        ("keys.up.line = 31\nkeys.down.line = 32", false),
        ("keys.one = { line = 31, role = 'cycle' }", true),
        ("keys.down.line = 31\nkeys.enter.line = 32", true),
        ("keys.down.line = 31\nkeys.right.line = 32", true),
        ("keys.dial = { a = 31, b = 32 }\nkeys.enter.line = 33", true),
    ] {
        let doubts = doubts(&format!("keys.m = {{ line = 30, long = 'menu' }}\n{others}"));
        assert_eq!(doubts.contains("keys.m: this key opens the menu, but"), !can_work, "{others}");
    }
    assert_eq!(doubts("keys.m = { line = 30, press = 'next-page' }"), "");
}

#[test]
fn a_route_to_no_item_is_doubted() {
    let item = "menu.item.first = { kind = 'action', after = '/secnod' }\n";
    assert!(doubts(item).contains("secnod"), "{}", doubts(item));
    assert_eq!(doubts(&format!("{item}menu.item.secnod.kind = 'toggle'")), "");
}

#[test]
fn each_mistake_in_a_key_of_an_input_device_or_the_night_gets_a_remedy() {
    let other = "[display.b]\nmodule = 'hd44780-8x2'\ni2c = { device = 'd', address = 0x27 }";
    let up = "device = 'pad', code = 'KEY_UP'";

    for (settings, message) in [
        ("keys.k = { device = 'pad' }".to_owned(), "code"),
        ("keys.k = { code = 'KEY_UP' }".to_owned(), "device"),
        ("keys.k = { device = 'pad', code = 'enter' }".to_owned(), "such as \"KEY_ENTER\""),
        ("keys.k = { device = 'pad', code = 'KEY_VOLUME_UP' }".to_owned(), "\"KEY_VOLUMEUP\""),
        ("keys.k = { device = 'pad', code = 768 }".to_owned(), "--list-inputs"),
        ("keys.k = { device = '/dev/../etc/x', code = 28 }".to_owned(), "a path in /dev"),
        ("keys.k = { device = '', code = 28 }".to_owned(), "a name or"),
        (format!("keys.k = {{ {up}, line = 3 }}"), "for a key on GPIO lines"),
        (format!("keys.k = {{ {up}, left = 'menu' }}"), "this is for a dial"),
        ("keys.k = { device = 'pad', code = 'rel_x', press = 'menu' }".to_owned(), "makes a dial"),
        ("keys.k = { line = 3, grab = true }".to_owned(), "with a device and a code"),
        (format!("keys.j = {{ {up} }}\nkeys.k = {{ {up} }}"), "is already the key \"j\""),
        (
            format!("keys.j = {{ {up}, grab = true }}\n{other}\nkeys.k = {{ {up} }}"),
            "leave grab out",
        ),
        ("backlight = { line = 3, night = '22-7' }".to_owned(), "such as \"22:00-07:00\""),
        ("backlight = { line = 3, night-level = 5 }".to_owned(), "nothing without night"),
    ] {
        let text = format!("[display.main]\n{}{settings}", usual("hd44780-8x2"));
        let error = parse(text.as_bytes()).unwrap_err();
        assert!(error.message.contains(message), "{settings}: {}", error.message);
    }

    let by_number = doubts("keys.k = { device = '/dev/input/event0', code = 'KEY_UP' }");
    assert!(by_number.contains("may go to another device"));
}
