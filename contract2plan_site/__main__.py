from contract2plan_site.cli import main

raise SystemExit(main())
