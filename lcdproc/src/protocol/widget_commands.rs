//! The commands about widgets.

use super::commands::usage;
use super::{Answer, Call, words};
use crate::model::{Content, Screen, Type, Widget};

/// These two are for all of a client's screens together.
const MAX_WIDGETS: usize = 1024;
const MAX_CELLS: usize = 32 << 10;
const MAX_NESTED_FRAMES: usize = 8;

fn index_of(screen: &Screen, id: &str) -> Answer<usize> {
    let index = screen.widgets.iter().position(|widget| widget.id == id);
    index.ok_or_else(|| "Unknown widget id".to_owned())
}

impl Call<'_> {
    fn widgets(&self) -> impl Iterator<Item = &Widget> {
        self.client.screens.iter().flat_map(|screen| &screen.widgets)
    }

    pub(super) fn widget_add(&mut self, arguments: &[&str]) -> Answer {
        let (&[screen, id, of_type, ref place @ ..], ..=5) = (arguments, arguments.len()) else {
            return usage("widget_add SCREEN WIDGET TYPE [-in FRAME]");
        };
        let count = self.widgets().count();
        let serial = self.server.new_serial();
        let screen = self.screen(screen)?;
        let of_type = Type::named(of_type)?;

        let frame = match place {
            [option, frame @ ..] if words::without_dash(option) == "in" => {
                let frame =
                    &screen.widgets[index_of(screen, frame.first().ok_or("Name a frame")?)?];
                Some(Some(frame).filter(|it| it.of_type == Type::Frame).ok_or("It is no frame")?)
            }
            _ => None,
        };

        let parent = frame.map(|it| it.serial);
        let depth = frame.map_or(0, |it| it.depth + 1);
        match index_of(screen, id) {
            // LCDd adds a second one, which nothing can reach.
            Ok(_) => return Ok(()),
            _ if count >= MAX_WIDGETS => {
                return Err(format!("A client may have {MAX_WIDGETS} widgets; delete one first"));
            }
            _ if depth > MAX_NESTED_FRAMES => {
                return Err(format!("Frames may be nested {MAX_NESTED_FRAMES} deep"));
            }
            _ => {}
        }

        let id = words::name(id)?;
        let content = Content::Unset;
        screen.widgets.push(Widget { serial, parent, content, id, of_type, depth });
        Ok(())
    }

    pub(super) fn widget_set(&mut self, arguments: &[&str]) -> Answer {
        let (&[id, widget, ref arguments @ ..], 3..) = (arguments, arguments.len()) else {
            return usage("widget_set SCREEN WIDGET ARGUMENTS");
        };
        let screen = &self.client.screens[self.screen_index(id)?];
        let index = index_of(screen, widget)?;
        let Widget { of_type, content: old, .. } = &screen.widgets[index];

        let content = match of_type.content(arguments, &self.server.panel) {
            Err(reason) if of_type.succeeds_anyway(arguments) => {
                self.client.outbox.refuse(&reason);
                return Ok(());
            }
            content => content?,
        };

        let growth = content.cell_count().saturating_sub(old.cell_count());
        let cells = || self.widgets().map(|widget| widget.content.cell_count()).sum::<usize>();
        if growth > 0 && cells() + growth > MAX_CELLS {
            return Err(format!("A client's texts may have {MAX_CELLS} characters in all"));
        }

        self.screen(id)?.widgets[index].content = content;
        Ok(())
    }

    pub(super) fn widget_del(&mut self, arguments: &[&str]) -> Answer {
        let [screen, id] = arguments else { return usage("widget_del SCREEN WIDGET") };
        let screen = self.screen(screen)?;
        let mut gone = vec![screen.widgets.remove(index_of(screen, id)?).serial];
        // A frame comes before all that is in it.
        screen.widgets.retain(|widget| {
            let goes = widget.parent.is_some_and(|frame| gone.contains(&frame));
            gone.extend(goes.then_some(widget.serial));
            !goes
        });
        Ok(())
    }
}
