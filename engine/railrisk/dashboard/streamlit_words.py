"""The words that Streamlit and plotly bring along. They have no setting for another language."""

from railrisk.core.text import say, say_in

# Each must read exactly as the library has it. `language.js` replaces it where it appears.
WORDS = (
    say_in("button for a file", "Upload"),
    say("Drag and drop a file here"),
    say("Drag and drop files here"),
    say("{size} per file", size="{size}"),
    say("File must be {size} or smaller.", size="{size}"),
    say("Choose an option"),
    say("Choose options"),
    say("No options to select"),
    say("No results"),
    say("Select all"),
    say("Select {number} matches", number="{number}"),
    say("Press Enter to apply"),
    say("Press Enter to submit form"),
    say("Press {key}+Enter to apply", key="{key}"),
    say("Press {key}+Enter to submit form", key="{key}"),
    # Translators: the entry of the menu that holds the pages for which there is no room.
    say("{number} more", number="{number}"),
    say_in("the running calculation", "Stop"),
    say("Connecting"),
    say("Connection error"),
    say("Fullscreen"),
    say("Close fullscreen"),
    say("Copy to clipboard"),
    say("Download as CSV"),
    say("Show/hide columns"),
    say_in("in a table", "Search"),
    say("Type to search"),
    say("Add row"),
    say("Delete row(s)"),
    say("Clear selection"),
    say("Sort ascending"),
    say("Sort descending"),
    say("Statistics"),
    say_in("width of a column", "Autosize"),
    say("Pin column"),
    say("Unpin column"),
    say("Hide column"),
)
CHART_WORDS = (
    say_in("tool of a chart", "Zoom"),
    say_in("tool of a chart", "Pan"),
    say("Reset axes"),
    say("Full screen"),
    say("Double-click to zoom back out"),
    say("Double-click on legend to isolate one trace"),
    say("The charts could not be loaded. Save, then reload."),
)
