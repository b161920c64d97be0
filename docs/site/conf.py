"""Settings of `make docs`.

The sources are the whole repository, so that a page's links work both here and as plain Markdown.
"""

import sys
from pathlib import Path

import vvwidgets

sys.path.insert(0, str(Path(__file__).parent))

project = "vvwidgets"
release = vvwidgets.__version__
root_doc = "docs/index"
include_patterns = ["docs/**.md", "docs/api/*.rst", "notebooks/*.ipynb", "vvwidgets/**.md", "C*.md"]
exclude_patterns = [".*", "**/.*", "node_modules", "site"]
extensions = [
    "myst_nb",
    "sphinx.ext.autodoc",
    "sphinx.ext.napoleon",
    "sphinx_copybutton",
    "api_pages",
    "plain_pages",
]

myst_heading_anchors = 3
myst_enable_extensions = ["dollarmath"]
nb_execution_mode = "off"  # The notebooks hold their outputs, and the tests run them.
smartquotes_action = "D"

default_role = "literal"
autodoc_typehints = "none"
autodoc_preserve_defaults = True
napoleon_custom_sections = [("Attributes", "params_style")]
napoleon_use_rtype = False
toc_object_entries_show_parents = "hide"
python_maximum_signature_line_length = 80
copybutton_prompt_text = r">>> |\.\.\. "
copybutton_prompt_is_regexp = True

html_theme = "pydata_sphinx_theme"
html_title = "vvwidgets"
html_static_path = ["static"]
html_extra_path = ["root"]
html_css_files = ["site.css"]
html_copy_source = False
html_show_copyright = False
html_sidebars = {root_doc: [], "docs/gallery": []}
html_context = {"default_mode": "light"}
html_theme_options = {
    "navbar_align": "left",
    # Only the longest pages give up room for their own contents.
    "secondary_sidebar_items": {
        "**": [],
        **{f"docs/{page}": ["page-toc"] for page in ("statistics", "files", "study", "api")},
    },
}
