//! Which methods change something, and which only read.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// It is quick, its reply is small, and it is never refused for lack of room.
    Change,
    /// It changes nothing, and its reply may be large.
    Read,
    /// A read that waits for the panel, and so lets the next call start.
    Flush,
}

/// The methods of `io.lcdbus1.Display`.
const DISPLAY_METHODS: &[(&str, Kind)] = &[
    ("SetText", Kind::Change),
    ("SetTextWithOptions", Kind::Change),
    ("SetTexts", Kind::Change),
    ("DefineRegion", Kind::Change),
    ("RemoveRegion", Kind::Change),
    ("ListRegions", Kind::Read),
    ("Clear", Kind::Change),
    ("DefineGlyph", Kind::Change),
    ("RemoveGlyph", Kind::Change),
    ("SetImage", Kind::Change),
    ("SetBar", Kind::Change),
    ("SetGraph", Kind::Change),
    ("ShowMessage", Kind::Change),
    ("CloseMessage", Kind::Change),
    ("CloseTaggedMessage", Kind::Change),
    ("DefinePage", Kind::Change),
    ("RemovePage", Kind::Change),
    ("ShowPage", Kind::Change),
    ("TurnPage", Kind::Change),
    ("ListPages", Kind::Read),
    ("DefineMenuItem", Kind::Change),
    ("RemoveMenuItem", Kind::Change),
    ("ListMenuItems", Kind::Read),
    ("GetMenuItem", Kind::Read),
    ("AskMenuItem", Kind::Change),
    ("OpenMenu", Kind::Change),
    ("CloseMenu", Kind::Change),
    ("PressKey", Kind::Change),
    ("Flush", Kind::Flush),
    ("Screenshot", Kind::Read),
];

/// The methods of the standard interfaces, which zbus answers.
const STANDARD_METHODS: &[(&str, Kind)] = &[
    ("Get", Kind::Read),
    ("GetAll", Kind::Read),
    ("Set", Kind::Change),
    ("Introspect", Kind::Read),
    ("GetManagedObjects", Kind::Read),
    // A refusal would make a busy daemon look dead.
    ("Ping", Kind::Change),
    ("GetMachineId", Kind::Read),
];

impl Kind {
    /// Goes by the member alone, since a call need not name its interface. An unknown member counts
    /// as a change: it gets a short error at once.
    pub fn of(member: &str) -> Self {
        let mut methods = DISPLAY_METHODS.iter().chain(STANDARD_METHODS);
        let method = methods.find(|(name, _)| *name == member);
        method.map_or(Self::Change, |&(_, kind)| kind)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const INTERFACE: &str = include_str!("../../../../../dbus/io.lcdbus1.Display.xml");

    #[test]
    fn the_table_has_exactly_the_methods_of_the_interface() {
        let elements = INTERFACE.split("<method name=\"").skip(1);
        let mut in_interface: Vec<&str> =
            elements.map(|element| element.split_once('"').unwrap().0).collect();
        let mut in_table: Vec<&str> = DISPLAY_METHODS.iter().map(|&(name, _)| name).collect();

        in_interface.sort_unstable();
        in_table.sort_unstable();
        assert_eq!(in_table, in_interface);
    }

    #[test]
    fn a_member_is_known_by_its_whole_name() {
        assert_eq!(Kind::of("ListPages"), Kind::Read);
        assert_eq!(Kind::of("GetAll"), Kind::Read);
        assert_eq!(Kind::of("ListNothing"), Kind::Change);
    }
}
