import { FIRST_HOST, mainJourneys } from './journeys';

mainJourneys(FIRST_HOST);
