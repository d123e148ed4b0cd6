"""The examples that end each command's help. The manual shows them, and its tests run them."""


def examples(commands: dict[str, str]) -> str:
    """An epilog, from what each example does to its arguments."""
    lines = [f"  # {purpose}\n  clusterbench {words}" for purpose, words in commands.items()]
    return "\n".join(["\b", "Examples:", *lines])  # \b keeps click from rewrapping them
