//! Shell completions and the man page, made from the grammar of the arguments.

use super::{
    args::Arguments,
    status::{Failure, Status},
};
use clap::CommandFactory;
use clap_complete::Shell;
use clap_mangen::Man;
use std::io::{self, Write};

fn print(text: io::Result<Vec<u8>>) -> Result<Status, Failure> {
    let written = text.and_then(|text| io::stdout().write_all(&text));
    written.map_err(Failure::writing_stdout)?;
    Ok(Status::Complete)
}

pub fn completions(shell: Shell) -> Result<Status, Failure> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "nearpoints", &mut script);
    print(Ok(script))
}

/// One page, with a section for each command.
fn page() -> io::Result<Vec<u8>> {
    let (mut command, mut page) = (
        Arguments::command().disable_help_subcommand(true),
        Vec::new(),
    );
    command.build();
    let whole = Man::new(command.clone());
    whole.render_title(&mut page)?;
    whole.render_name_section(&mut page)?;
    whole.render_synopsis_section(&mut page)?;
    let examples = |command: &clap::Command, page: &mut Vec<u8>| {
        let text = command
            .get_after_help()
            .map_or(String::new(), ToString::to_string);
        let text = text
            .replace('\\', "\\e")
            .replace('-', "\\-")
            .replace('\'', "\\(aq");
        writeln!(page, ".PP\n.nf\n{text}\n.fi")
    };
    writeln!(page, ".SH DESCRIPTION")?;
    examples(&command, &mut page)?;
    for own in command.get_subcommands() {
        let (man, mut section) = (Man::new(own.clone()), Vec::new());
        man.render_description_section(&mut section)?;
        man.render_synopsis_section(&mut section)?;
        man.render_options_section(&mut section)?;
        let section = String::from_utf8_lossy(&section)
            .replace(".SH DESCRIPTION", ".PP")
            .replace(".SH ", ".SS ");
        writeln!(page, ".SH \"COMMAND {}\"\n{section}", own.get_name())?;
        examples(own, &mut page)?;
    }
    Ok(page)
}

pub fn man() -> Result<Status, Failure> {
    print(page())
}
