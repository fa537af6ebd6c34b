//! `menu run --check`: what can be known of some files with no daemon.

use lcdctl_host::remark;

use super::file::MenuFile;
use crate::commands::file_set::{Results, RunnableFile};

/// Marks each file as bad that has an item of an earlier one.
pub fn mark_clashes(results: &mut Results<MenuFile>) {
    for place in 0..results.len() {
        let (earlier, rest) = results.split_at_mut(place);
        let result = &mut rest[0].1;
        let Ok(file) = result else { continue };

        let earlier = earlier.iter().filter_map(|(_, other)| other.as_ref().ok());
        let mut neighbours = earlier.filter(|other| other.display() == file.display());
        if let Err(clash) = neighbours.try_for_each(|other| file.check_beside(other)) {
            *result = Err(clash);
        }
    }
}

/// Only warns, since a route may lead to an item of another program.
pub fn warn_of_routes(results: &Results<MenuFile>) {
    let files: Vec<&MenuFile> = results.iter().filter_map(|(_, file)| file.as_ref().ok()).collect();
    for file in &files {
        for route in &file.loose_routes {
            if !files.iter().any(|other| other.has(&route.target)) {
                remark(format_args!(
                    "warning: unless another program has the item, this file will not run: {}",
                    route.error.in_file(&file.path)
                ));
            }
        }
    }
}
