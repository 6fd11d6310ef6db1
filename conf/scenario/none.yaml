# Nothing is made to change during the test.
{}
