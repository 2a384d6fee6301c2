from bedlab._cli import main

raise SystemExit(main())
