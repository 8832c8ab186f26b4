"""Getting the server going: its environment, its workers and its fixes to Streamlit."""
