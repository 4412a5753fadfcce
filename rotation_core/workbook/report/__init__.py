"""The safety officer's report: what was worked, the loads that it brought, and what lies ahead."""
