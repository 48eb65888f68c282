citycarbon:
  target: clone
  outputs:
    # A plain `dbt` in this folder works on the clone's private database, or on that of CITYCARBON_PROJECT.
    clone:
      type: duckdb
      path: "{{ env_var('CITYCARBON_PROJECT', '..') }}/.citycarbon/citycarbon.duckdb"
      threads: 1
      config_options:
        autoinstall_known_extensions: false
      plugins:
        - module: dagster_project.warehouse.dbt_plugin

    # citycarbon runs a copy of this project from PROJECT/.citycarbon/dbt, beside the private database.
    private:
      type: duckdb
      path: ../citycarbon.duckdb
      threads: 2 # dbt compiles one model while DuckDB runs another
      disable_transactions: true # a model that is cut short is built again anyway
      config_options:
        threads: 1 # sums then add in one order, so an unchanged study gives the same bits and is not drawn again
        autoinstall_known_extensions: false
