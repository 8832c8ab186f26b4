"""What do we have? Files for a new region, and the open one's operations, sites and project."""

from dashboard.navigation import choose_part
from dashboard.screens.data.new_region import show_new_region
from dashboard.screens.data.operations import show_operations
from dashboard.screens.data.project import show_project
from dashboard.screens.data.site_editor import show_sites
from dashboard.state.workspace import workspace

views = {
    "region": show_new_region,
    "operations": show_operations,
    "sites": show_sites,
    "project": show_project,
}
views[choose_part("data")](workspace())
