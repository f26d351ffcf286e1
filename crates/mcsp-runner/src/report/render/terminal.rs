//! Aligned plain text.

use crate::report::document::Grid;

pub(in crate::report) fn text(text: &str) -> String {
    super::one_line(text).collect()
}

pub(in crate::report) fn grid(grid: &Grid) -> String {
    let mut rows = vec![
        grid.columns()
            .map(|(title, _)| text(title))
            .collect::<Vec<_>>(),
    ];
    rows.extend(
        grid.rows
            .iter()
            .map(|row| row.cells.iter().map(|cell| text(&cell.text)).collect()),
    );
    let width = |column: usize| {
        rows.iter()
            .map(|row| row[column].chars().count())
            .max()
            .unwrap_or(0)
    };
    let mut widths: Vec<usize> = (0..rows[0].len()).map(width).collect();

    let mut titles = Vec::new();
    let mut first = 0;
    for group in &grid.groups {
        let (title, count) = (text(&group.title), group.columns.len());
        let width = widths[first..first + count].iter().sum::<usize>() + 2 * (count - 1);
        widths[first] += title.chars().count().saturating_sub(width);
        titles.push(format!("{title:^width$}"));
        first += count;
    }
    let mut lines = vec![text(&grid.caption), titles.join("  ")];
    lines.extend(rows.iter().map(|row| {
        let cells = row.iter().zip(&widths).zip(grid.columns());
        let cells = cells.map(|((cell, &width), (_, numeric))| {
            if numeric {
                format!("{cell:>width$}")
            } else {
                format!("{cell:<width$}")
            }
        });
        cells.collect::<Vec<_>>().join("  ")
    }));
    let lines = lines
        .iter()
        .map(|line| line.trim_end())
        .filter(|line| !line.is_empty());
    lines.collect::<Vec<_>>().join("\n") + "\n"
}
