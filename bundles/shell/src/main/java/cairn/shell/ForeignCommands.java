package cairn.shell;

import cairn.api.shell.CommandException;

/** Commands that are not the filer's own, in a language that is not the tokenizer's. */
public interface ForeignCommands {
  boolean knows(String firstWord);

  void execute(String line, Console console) throws CommandException;
}
