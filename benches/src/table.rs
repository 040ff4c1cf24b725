/// A Markdown table under a title.
#[derive(Debug)]
pub struct Table {
    title: String,
    header: Vec<String>,
    rows: Vec<Vec<String>>,
}

impl Table {
    /// A table without rows.
    pub fn new(title: &str, header: impl IntoIterator<Item: ToString>) -> Self {
        Self {
            title: title.to_owned(),
            header: strings(header),
            rows: Vec::new(),
        }
    }

    /// Adds a row, with a cell for each column.
    pub fn row(&mut self, cells: impl IntoIterator<Item: ToString>) {
        let cells = strings(cells);
        assert_eq!(cells.len(), self.header.len(), "a row of {}", self.title);
        self.rows.push(cells);
    }

    /// Writes it to standard output, with columns of figures aligned to the right.
    pub fn print(&self) {
        let is_figure = |cell: &str| cell.chars().next().is_none_or(|c| c.is_ascii_digit());
        let rule: String = (0..self.header.len())
            .map(|column| self.rows.iter().all(|row| is_figure(&row[column])))
            .map(|figures| if figures { "--:|" } else { "---|" })
            .collect();
        println!("### {}\n", self.title);
        println!("| {} |\n|{rule}", self.header.join(" | "));
        for row in &self.rows {
            println!("| {} |", row.join(" | "));
        }
        println!();
    }
}

fn strings(cells: impl IntoIterator<Item: ToString>) -> Vec<String> {
    cells.into_iter().map(|cell| cell.to_string()).collect()
}
