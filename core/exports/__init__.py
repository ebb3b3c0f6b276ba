"""Results for people: charts, pictures, the report and other exports."""
